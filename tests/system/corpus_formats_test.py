"""Converts every layer of the corpus, from its file and from an archive, whole and filtered.

To save time it takes a layer's first rows, from the first file that has it, unless METCODES_TEST_ALL is set.
"""
import os

import pyogrio
import pytest
from osgeo import gdal, ogr

from support.archive import CORPUS, load
from support.layers import names

pytestmark = pytest.mark.skipif(not CORPUS.is_dir(), reason="there is no ../shared with the corpus")
ALL = "METCODES_TEST_ALL" in os.environ
FIRST_ROWS = 4
FOLDERS = [CORPUS / name for name in ("bufr", "crex", "templates", "no-reference")]
FORMATS = {"parquet": [], "fgb": ["-lco", "SPATIAL_INDEX=NO"], "geojson": []}  # the index takes no row without a place


@pytest.fixture(autouse=True)
def gdal_raises():
    gdal.UseExceptions()
    ogr.UseExceptions()
    with gdal.quiet_warnings():
        yield


def figures(layer, columns):
    indexes = [layer.GetLayerDefn().GetFieldIndex(name) for name in columns]
    layer.ResetReading()
    return [list(map(feature.GetField, indexes)) for _, feature in zip(range(FIRST_ROWS), layer)]


def check_conversions(dataset, layer):
    coded = [field.name for field in layer.schema if field.GetDomainName()]
    for where in None, "subset <> 2":
        layer.SetAttributeFilter(where)
        count = layer.GetFeatureCount()
        expected = count if ALL else min(count, FIRST_ROWS), figures(layer, coded)
        choice = [layer.GetName(), *([] if ALL else ["-limit", str(FIRST_ROWS)]), *(["-where", where] if where else [])]
        layer.SetAttributeFilter(None)
        for extension, options in FORMATS.items():
            path = f"/vsimem/converted.{extension}"
            gdal.VectorTranslate(path, dataset, options=choice + options).Close()
            with gdal.OpenEx(path) as converted:
                found = converted.GetLayer(0).GetFeatureCount(), figures(converted.GetLayer(0), coded)
            gdal.Unlink(path)
            assert found == expected, f"{dataset.GetDescription()}: {layer.GetName()} to {extension}"
    layer.SetAttributeFilter(None)


def test_every_layer_converts_and_its_archive_is_read_by_arrow(tmp_path):
    """Each file has an archive of its own, because GDAL is slow to open one of hundreds of tables."""
    seen, archive = set(), tmp_path / "archive.gpkg"
    for path in sorted(path for folder in FOLDERS for path in folder.iterdir()):
        try:
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=["BUFR", "CREX"])
        except RuntimeError:  # it has nothing that can be read
            continue
        wanted = [name for name in names(dataset) if ALL or name not in seen]
        seen.update(wanted)
        if not wanted:
            continue
        load(archive, path, status=None)
        with gdal.OpenEx(str(archive)) as stored:
            for name in wanted:
                check_conversions(dataset, dataset.GetLayerByName(name))
                check_conversions(stored, stored.GetLayerByName(name))
                frame = pyogrio.read_dataframe(archive, name, use_arrow=True, max_features=None if ALL else FIRST_ROWS)
                count = stored.GetLayerByName(name).GetFeatureCount()
                assert len(frame) == (count if ALL else min(count, FIRST_ROWS)), f"{path.name}: {name}"
                assert "category" not in map(str, frame.dtypes), f"{path.name}: {name}"
        archive.unlink()
    assert len(seen) > 300
