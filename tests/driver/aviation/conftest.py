import pytest
from osgeo import gdal

from support.layers import rows


@pytest.fixture
def extension():
    return "txt"


@pytest.fixture
def opened(saved, warnings):
    """Opens text, bytes or a path, in March 2024 unless MONTH is None. Datasets stay open to the end of the test."""
    datasets = []

    def open_file(source, prefix="", **options):
        source = source.encode() if isinstance(source, str) else source
        path = saved(source) if isinstance(source, bytes) else str(source)
        given = [f"{name}={value}" for name, value in {"MONTH": "2024-03", **options}.items() if value is not None]
        datasets.append(gdal.OpenEx(prefix + path, gdal.OF_VECTOR, open_options=given))
        return datasets[-1]
    return open_file


@pytest.fixture
def table(opened):
    """Some columns of a layer, as a tuple for each row, or one column as a list."""
    def read(source, layer, *keys, **options):
        found = rows(opened(source, "METAR:", **options).GetLayerByName(layer))
        return [tuple(short(row[key]) for key in keys) if len(keys) > 1 else short(row[keys[0]]) for row in found]
    return read


def short(value):
    """Numbers to three places, and times of 2024 as 03/10 12:20."""
    if isinstance(value, str) and value.endswith(":00+00"):
        return value.removeprefix("2024/").removesuffix(":00+00")
    return round(value, 3) if isinstance(value, float) else value
