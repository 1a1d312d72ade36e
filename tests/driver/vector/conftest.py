import pytest
from osgeo import gdal


@pytest.fixture
def extension():
    return "bufr"


@pytest.fixture
def opened(saved, warnings):
    """Opens bytes or a path. Datasets stay open to the end of the test, because their layers need them."""
    datasets = []

    def open_file(source, **options):
        path = saved(source) if isinstance(source, bytes) else str(source)
        datasets.append(gdal.OpenEx(path, gdal.OF_VECTOR, open_options=[f"{k}={v}" for k, v in options.items()]))
        return datasets[-1]
    return open_file
