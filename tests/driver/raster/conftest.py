import itertools

import pytest
from osgeo import gdal


@pytest.fixture(autouse=True)
def gdal_raises():
    gdal.UseExceptions()


@pytest.fixture
def warnings():
    """The warnings that GDAL gives during the test."""
    seen = []
    gdal.PushErrorHandler(lambda level, _, text: seen.append(text) if level == gdal.CE_Warning else None)
    yield seen
    gdal.PopErrorHandler()


@pytest.fixture
def saved(tmp_path):
    """Writes bytes to a new file, and gives its path."""
    numbers = itertools.count()

    def save(data, name=None):
        path = tmp_path / (name or f"{next(numbers)}.grib2")
        path.write_bytes(data)
        return str(path)
    return save


@pytest.fixture
def opened(saved, warnings):
    """Opens bytes with our driver. Datasets stay open to the end of the test, because their bands need them."""
    datasets = []

    def open_bytes(data, **options):
        datasets.append(gdal.OpenEx(saved(data), gdal.OF_RASTER, ["GRIB2"], [f"{k}={v}" for k, v in options.items()]))
        return datasets[-1]
    return open_bytes


@pytest.fixture
def configure():
    """Sets configuration options for the length of the test."""
    names = set()

    def set_options(**options):
        names.update(options)
        for name, value in options.items():
            gdal.SetConfigOption(name, value)
    yield set_options
    for name in names:
        gdal.SetConfigOption(name, None)
