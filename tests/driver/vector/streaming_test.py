"""A standard layer that is opened by name reads the file only as far as its rows are asked for."""
import numpy as np
import pytest

from support.reports import DE_BILT, report

COUNT, KINDS = 30_000, 50
BAD = report(*DE_BILT, (12101, 280))[:-4] + b"7778"
TEMPERATURES = [250 + number % KINDS for number in range(COUNT)]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("streaming") / "feed.bufr"
    reports = b"".join(report(*DE_BILT, (12101, 250 + number), *[(1015, "A")] * 3) for number in range(KINDS))
    path.write_bytes(reports * (COUNT // KINDS) + BAD)
    return path


@pytest.fixture(params=[(1, 512), (1, 16), (2, 16)], ids=["all kept", "small cache", "threads"])
def dataset(request, opened, configure, path):
    configure(GDAL_NUM_THREADS=str(request.param[0]), METCODES_CACHE_MB=str(request.param[1]), METCODES_REMEMBER="NO")
    return opened(path)


def by_arrow(layer):
    return np.concatenate([batch["air_temperature"].copy() for batch in layer.GetArrowStreamAsNumPy()]).tolist()


def test_the_first_rows_come_before_the_damage_at_the_end_is_seen(dataset, warnings):
    layer = dataset.GetLayerByName("surface")
    assert layer.GetNextFeature()["air_temperature"] == 250
    assert layer.GetFeature(12_007)["air_temperature"] == 256
    layer.SetNextByIndex(17_010)
    assert layer.GetNextFeature()["air_temperature"] == 260 and not warnings
    assert layer.GetFeature(COUNT + 1) is None and len(warnings) == 1


def test_rows_are_the_same_when_they_are_read_again(dataset, warnings):
    layer = dataset.GetLayerByName("surface")
    assert by_arrow(layer) == TEMPERATURES and len(warnings) == 1
    assert by_arrow(layer) == TEMPERATURES and layer.GetFeatureCount() == COUNT


def test_a_count_or_another_layer_does_not_disturb_the_reading(dataset):
    layer = dataset.GetLayerByName("surface")
    layer.SetNextByIndex(9000)
    assert layer.GetNextFeature()["message"] == 9001
    assert dataset.GetLayerByName("upper_air").GetNextFeature() is None and layer.GetFeatureCount() == COUNT
    assert layer.GetNextFeature()["message"] == 9002 and by_arrow(layer) == TEMPERATURES
