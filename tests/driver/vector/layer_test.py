"""Filters, random access, Arrow and threads, on a file of many batches whose row n lies at 0.01 n degrees east."""
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from osgeo import gdal, ogr

from support.bufr import column, message
from support.layers import SAMPLES, columns, layers, pick, rows

COUNT, IN_A_MESSAGE = 12_000, 1000


def swath(first, count):
    """Sixty constant columns make a batch of few rows."""
    numbers = range(first, first + count)
    return message([301023, 12101, 101060, 11002], column([9000] * count, 15) + column([18000 + n for n in numbers], 16)
                   + column([None if n % 10 == 0 else n for n in numbers], 16) + [(5, 12), (0, 6)] * 60,
                   subsets=count, compressed=True)


@pytest.fixture(scope="module", params=[IN_A_MESSAGE, COUNT], ids=["many messages", "one message"])
def path(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("layer") / "swath.bufr"
    path.write_bytes(b"".join(swath(first, request.param) for first in range(1, COUNT, request.param)))
    return path


@pytest.fixture
def layer(opened, path):
    return opened(path).GetLayer(0)


def fids(layer):
    return [feature.GetFID() for feature in layer]


def arrow(layer, name, *options):
    return np.concatenate([np.ma.filled(np.ma.asarray(batch[name], float), np.nan).copy()
                           for batch in layer.GetArrowStreamAsNumPy(list(options))])


TEMPERATURES = np.array([np.nan if n % 10 == 0 else n / 100 for n in range(1, COUNT + 1)])


def test_count_and_extent(layer):
    assert (layer.GetFeatureCount(), layer.GetExtent()) == (COUNT, (0.01, 120, 0, 0))


def test_reading_by_fid_does_not_disturb_reading_in_order(layer):
    layer.GetNextFeature()
    assert [layer.GetFeature(fid)["air_temperature"] for fid in (11_999, 7, 6001)] == [119.99, 0.07, 60.01]
    assert layer.GetNextFeature().GetFID() == 2
    assert layer.GetFeature(0) is None and layer.GetFeature(COUNT + 1) is None
    layer.SetNextByIndex(9000)
    assert layer.GetNextFeature().GetFID() == 9001


def test_filters_combine_and_can_be_lifted(layer):
    for _ in range(2):  # the second time, batches outside the box are known and skipped
        layer.SetSpatialFilterRect(99.975, -1, 100.025, 1)
        assert fids(layer) == [9998, 9999, 10000, 10001, 10002]
    layer.SetAttributeFilter("air_temperature > 99.985")
    assert fids(layer) == list(arrow(layer, "OGC_FID")) == [9999, 10001, 10002] and layer.GetFeatureCount() == 3
    layer.SetSpatialFilter(ogr.CreateGeometryFromWkt("POLYGON ((99 1,100.015 0,101 1,100.015 -0.001,99 1))"))
    assert set(fids(layer)) < {9999, 10001, 10002}
    layer.SetSpatialFilter(None)
    layer.SetAttributeFilter(None)
    assert layer.GetFeatureCount() == COUNT


def test_ignored_fields_are_unset_but_can_be_filtered_on(layer):
    layer.SetIgnoredFields(["air_temperature", "OGR_GEOMETRY"])
    feature = layer.GetNextFeature()
    assert not feature.IsFieldSet("air_temperature") and feature.GetGeometryRef() is None
    assert feature["wind_speed"] == 0.5
    layer.SetAttributeFilter("air_temperature = 0.07")
    assert fids(layer) == [7]
    layer.SetAttributeFilter(None)
    assert "air_temperature" not in next(iter(layer.GetArrowStreamAsNumPy()))
    layer.SetIgnoredFields([])
    assert layer.GetFeature(7)["air_temperature"] == 0.07


def test_arrow_batches_keep_to_the_size_asked_for(layer):
    np.testing.assert_array_equal(arrow(layer, "air_temperature", "MAX_FEATURES_IN_BATCH=777"), TEMPERATURES)
    assert max(len(batch["subset"]) for batch in layer.GetArrowStreamAsNumPy(["MAX_FEATURES_IN_BATCH=777"])) == 777


@pytest.mark.parametrize("name", ["gts_mixed.bufr", "sigmet.bufr"])
def test_arrow_and_features_hold_the_same(opened, name):
    def plain(value):
        if isinstance(value, np.datetime64):
            return str(value.astype("datetime64[s]")).replace("-", "/").replace("T", " ") + "+00"
        return None if value is np.ma.masked else value.decode() or None if isinstance(value, bytes) else value
    for layer in layers(opened(SAMPLES / name)):
        found = [(tuple(plain(batch[key][row]) for key in columns(layer)), bytes(batch["wkb_geometry"][row]))
                 for batch in layer.GetArrowStreamAsNumPy() for row in range(len(batch["subset"]))]
        assert [cells for cells, _ in found] == pick(layer, *columns(layer))
        assert [wkb for _, wkb in found] == [feature.GetGeometryRef().ExportToWkb(ogr.wkbNDR) for feature in layer]


@pytest.mark.parametrize("layout", ["RELATIONAL", "FLAT"])
def test_threads_give_the_same_rows(opened, configure, path, layout):
    configure(GDAL_NUM_THREADS="3")
    np.testing.assert_array_equal(arrow(opened(path, LAYOUT=layout).GetLayer(0), "air_temperature"), TEMPERATURES)


def test_threads_keep_the_order_of_messages_and_warnings(opened, configure, warnings):
    data = ((SAMPLES / "synop.bufr").read_bytes() * 20 + message([63250], [(1, 8)])) * 4
    expected = [rows(layer) for layer in layers(opened(data))], [text.split(": ", 1)[1] for text in warnings]
    warnings.clear()
    configure(GDAL_NUM_THREADS="2")
    assert ([rows(layer) for layer in layers(opened(data))], [text.split(": ", 1)[1] for text in warnings]) == expected


def test_separate_datasets_can_be_read_from_separate_threads(path):
    def read(_):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        return dataset.GetLayer(0).GetExtent(), dataset.GetLayer(0).GetFeature(11_999)["air_temperature"]
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(read, range(8))) == {((0.01, 120, 0, 0), 119.99)}


def test_a_file_that_changes_while_it_is_open_gives_an_error(opened, saved, path):
    copy = saved(path.read_bytes())
    layer = opened(copy).GetLayer(0)
    with open(copy, "r+b") as file:
        file.truncate(100)
    with pytest.raises(RuntimeError, match="changed since it was opened"):
        layer.GetFeature(COUNT)


def test_arrow_has_the_nulls_and_the_integers_beyond_32_bits_wherever_they_stand(opened):
    numbers = [None if n in (70, 71, 400, 498) else 2**33 + n if n == 203 else n for n in range(501)]
    layer = opened(message([201152, 5040, 201000], column(numbers, 48), subsets=501, compressed=True)).GetLayer(0)
    np.testing.assert_array_equal(arrow(layer, "orbit_number"), np.array(numbers, float))


def test_each_field_of_view_of_a_scan_line_has_its_own_place_and_time(opened):
    latitudes, minutes = [10, 11, None, 13, 14, 15], [0, 0, 0, 0, 1, 1]
    data = message([301011, 301012, 301023, 101000, 31001, 12101],
                   [(2024, 12), (0, 6), (3, 4), (0, 6), (10, 6), (0, 6), (12, 5), (0, 6)] + column(minutes, 6)
                   + column([north and 9000 + 100 * north for north in latitudes], 15) + [(18500, 16), (0, 6)]
                   + [(2, 8), (0, 6)] + [(28000, 16), (0, 6)] * 2, subsets=6, compressed=True)
    expected = [(north and (5, north), f"2024/03/10 12:0{minute}:00+00") for north, minute in zip(latitudes, minutes)]
    parent, child = layers(opened(data))
    assert pick(parent, "point", "time") == expected == pick(child, "point", "time")[1::2]
