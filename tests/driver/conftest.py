import itertools

import pytest
from osgeo import gdal, ogr


@pytest.fixture(autouse=True)
def gdal_raises():
    gdal.UseExceptions()
    ogr.UseExceptions()


@pytest.fixture
def warnings():
    """The warnings that GDAL gives during the test."""
    seen = []
    gdal.PushErrorHandler(lambda level, _, text: seen.append(text) if level == gdal.CE_Warning else None)
    yield seen
    gdal.PopErrorHandler()


@pytest.fixture
def saved(tmp_path, extension):
    """Writes bytes to a new file, and gives its path."""
    numbers = itertools.count()

    def save(data, name=None):
        path = tmp_path / (name or f"{next(numbers)}.{extension}")
        path.write_bytes(data)
        return str(path)
    return save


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
