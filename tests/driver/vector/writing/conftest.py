import itertools

import pytest
from osgeo import gdal


@pytest.fixture
def written(tmp_path, saved, warnings):
    """The BUFR made from bytes, a path or a dataset. Keywords are creation options."""
    numbers = itertools.count()

    def write(source, *arguments, **options):
        target = tmp_path / f"written_{next(numbers)}.bufr"
        source = saved(source) if isinstance(source, bytes) else source
        flags = [word for name, value in options.items() for word in ("-dsco", f"{name}={value}")]
        try:
            gdal.VectorTranslate(str(target), source if isinstance(source, gdal.Dataset) else str(source),
                                 options=["-f", "BUFR", *flags, *arguments])
        except RuntimeError:
            assert not list(tmp_path.glob(target.name + "*"))
            raise
        return target.read_bytes()
    return write


@pytest.fixture
def geopackage(tmp_path, saved):
    """A copy of bytes or a path, after some statements of SQL."""
    numbers = itertools.count()

    def copy(source, *statements):
        path = str(tmp_path / f"copy_{next(numbers)}.gpkg")
        dataset = gdal.VectorTranslate(path, saved(source) if isinstance(source, bytes) else str(source),
                                       layerCreationOptions=["SPATIAL_INDEX=NO"])
        for statement in statements:
            dataset.ExecuteSQL(statement)
        del dataset
        return path
    return copy


@pytest.fixture
def table(tmp_path):
    """A CSV file of these lines."""
    def save(*lines, name="table", encoding="utf-8", end="\n"):
        path = tmp_path / "tables" / f"{name}.csv"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes("".join(line + end for line in lines).encode(encoding))
        return path
    return save
