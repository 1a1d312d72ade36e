import pytest
from osgeo import gdal


@pytest.fixture
def extension():
    return "grib2"


@pytest.fixture
def opened(saved, warnings):
    """Opens bytes with our driver. Datasets stay open to the end of the test, because their bands need them."""
    datasets = []

    def open_bytes(data, **options):
        datasets.append(gdal.OpenEx(saved(data), gdal.OF_RASTER, ["GRIB2"], [f"{k}={v}" for k, v in options.items()]))
        return datasets[-1]
    return open_bytes
