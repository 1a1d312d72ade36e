"""Converts every layer of the corpus, from its file and from an archive, whole and filtered.

Only a layer's first rows are converted, unless METCODES_TEST_ROWS says how many.
"""
import os

import pyogrio
import pytest
from osgeo import gdal

from support.archive import CORPUS, load, tables
from support.layers import layers

pytestmark = pytest.mark.skipif(not CORPUS.is_dir(), reason="there is no ../shared with the corpus")
MOST_ROWS = int(os.environ.get("METCODES_TEST_ROWS", 40))
FOLDERS = [CORPUS / name for name in ("bufr", "crex", "templates", "no-reference")]
FORMATS = {"parquet": [], "fgb": ["-lco", "SPATIAL_INDEX=NO"], "geojson": []}  # the index takes no row without a place


@pytest.fixture(autouse=True)
def gdal_raises():
    with gdal.ExceptionMgr(), gdal.quiet_warnings():
        yield


def figures(layer, names):
    layer.ResetReading()
    return [[feature.GetField(name) for name in names] for _, feature in zip(range(MOST_ROWS), layer)]


def check_conversions(dataset, layer):
    coded = [field.name for field in layer.schema if field.GetDomainName()]
    for where in None, "subset <> 2":
        layer.SetAttributeFilter(where)
        expected = figures(layer, coded)
        layer.SetAttributeFilter(None)
        for extension, options in FORMATS.items():
            path = f"/vsimem/converted.{extension}"
            gdal.VectorTranslate(path, dataset, options=[layer.GetName(), "-limit", str(MOST_ROWS), *options,
                                                         *(["-where", where] if where else [])]).Close()
            with gdal.OpenEx(path) as converted:
                found = figures(converted.GetLayer(0), coded)
            gdal.Unlink(path)
            assert found == expected, f"{dataset.GetDescription()}: {layer.GetName()} to {extension}"


def test_every_layer_of_every_file_converts():
    count = 0
    for path in sorted(path for folder in FOLDERS for path in folder.iterdir()):
        with gdal.ExceptionMgr(useExceptions=False), gdal.quiet_errors():
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=["BUFR", "CREX"])
        for layer in layers(dataset) if dataset else []:
            check_conversions(dataset, layer)
            count += 1
    assert count > 300


def test_every_table_of_an_archive_converts_and_is_read_by_arrow(tmp_path):
    archive = tmp_path / "archive.gpkg"
    load(archive, *FOLDERS, status=3)
    dataset = gdal.OpenEx(str(archive))
    assert len(tables(archive)) > 300
    for name in tables(archive):
        layer = dataset.GetLayerByName(name)
        check_conversions(dataset, layer)
        frame = pyogrio.read_dataframe(archive, name, use_arrow=True, max_features=MOST_ROWS)
        assert len(frame) == min(layer.GetFeatureCount(), MOST_ROWS) and "category" not in map(str, frame.dtypes)
