"""The standard layers `radiances`, `satellite_winds` and `altimetry`, worked by hand."""
import pytest

from support.layers import SAMPLES, names, pick, rows
from support.reports import AT_NOON, compressed, fixed, loop, report, when, where

NOAA_19 = [(1007, 223), *AT_NOON]


@pytest.fixture
def radiances(opened):
    return lambda data, *keys: pick(opened(data).GetLayerByName("radiances"), *keys)


@pytest.mark.parametrize("figure, channel", [
    (5, 5), (22, 2), (27, 3), (28, 1), (32, 5), (42, 15), (43, 1), (47, 5), (51, 3), (53, 5), (0, None)])
def test_an_atovs_channel_has_the_instruments_own_number(radiances, figure, channel):
    assert radiances(report(*NOAA_19, (2150, figure), (12063, 250)), "channel") == [channel]


def test_each_channel_with_a_value_is_a_row_of_its_field_of_view(radiances):
    channels = [[(2150, figure), (25076, 2), (12063, value)]
                for figure, value in [(31, 255.5), (32, 250), (None, None)]]
    data = report(*NOAA_19, (2048, 3), (5041, 80), (5043, 7), (7024, 57.8), (7025, 60), fixed(*channels))
    assert radiances(data, "satellite", "instrument", "scan_line", "field_of_view", "channel", "wave_number",
                     "brightness_temperature", "satellite_zenith_angle", "solar_zenith_angle") == [
        ("NOAA 19", "AMSU-A", 80, 7, channel, 100, value, 57.8, 60) for channel, value in [(4, 255.5), (5, 250)]]


def test_each_instrument_keeps_its_own_channels_time_and_place(radiances):
    data = report((1007, 784), (2019, 420), *AT_NOON, (7024, None), loop([(5042, 6), (12163, 216)]),
                  fixed([(5042, 1), (14027, 40)], [(5042, 2), (14027, 41)]),
                  (2019, 570), *when(12, 1), *where(6, 53), (7024, 10),
                  fixed([(5042, 1), (12163, 230)], [(5042, 2), (12163, 240)]))
    assert radiances(data, "instrument", "channel", "brightness_temperature", "point", "satellite_zenith_angle") == [
        ("AIRS", 6, 216, (5, 52), None), ("AMSU-A", 1, 230, (6, 53), 10), ("AMSU-A", 2, 240, (6, 53), 10)]


def test_iasis_radiance_has_the_scale_of_its_band(radiances):
    bands = [[(25140, first), (25141, last), (25142, scale)]
             for first, last, scale in [(1, 60, 7), (61, 62, 9), (None, None, None)]]
    data = report((1007, 4), (2019, 221), *AT_NOON, fixed(*bands),
                  loop(*([(5042, channel), (14046, 5000)] for channel in (1, 61, 0))), (2019, 591), (25142, 3),
                  (14047, 7))
    assert radiances(data, "instrument", "channel", "wave_number", "radiance") == [
        ("IASI", 1, 64500, 5e-4), ("IASI", 61, 66000, 5e-6)]


def test_cris_has_its_radiance_by_the_metre_and_its_bands_wave_numbers(radiances):
    data = report((1007, 224), *AT_NOON, (6029, 65000), (6029, 65500), (25140, 1), (25141, 9),
                  loop([(5042, 3), (14044, 0.046)]))
    assert radiances(data, "wave_number", "radiance") == [(65125, pytest.approx(0.00046))]


def test_a_cloudy_part_does_not_stand_in_for_the_whole(radiances):
    channels = [[(2153, 2.99792458e13), (12063, whole), (8011, 12), (12063, 220), (8011, None)]
                for whole in (260, None)]
    assert radiances(report(*NOAA_19, loop(*channels)), "channel", "wave_number", "brightness_temperature") == [
        (None, pytest.approx(1e5, rel=1e-5), 260)]


def test_a_motion_vector_has_its_final_wind_and_its_confidence(opened):
    layer = opened(SAMPLES / "motion_vectors.bufr").GetLayerByName("satellite_winds")
    assert pick(layer, "confidence") == [40 + index * 37 % 60 for index in range(300)]
    assert set(pick(layer, "satellite")) == {"METEOSAT 10"}


def test_the_wind_of_one_pair_of_images_does_not_stand_in_for_the_final_one(opened):
    def vector(speed):
        return [*NOAA_19, (2023, 1), (7004, None), (11001, None), (11002, speed), (11001, 300), (11002, 11),
                (7004, 40000)]
    layer = opened(compressed(vector(12), vector(None))).GetLayerByName("satellite_winds")
    assert pick(layer, "subset", "pressure", "wind_direction", "wind_speed") == [(1, None, None, 12)]


@pytest.mark.parametrize("replicate", [loop, fixed])
def test_a_scatterometer_gives_the_wind_that_it_chose(opened, replicate):
    def cell(chosen):
        winds = [[(11012, speed), (11011, direction), (21104, 0)] for speed, direction in [(7, 10), (8, 190)]]
        return [(1007, 4), (2019, 190), *AT_NOON, (11082, 3), (21102, chosen), replicate(*winds)]
    dataset = opened(compressed(cell(2), cell(None), cell(1)), LAYOUT="STANDARD")
    assert pick(dataset.GetLayer(0), "subset", "instrument", "wind_speed", "wind_direction") == [
        (1, "ASCAT", 8, 190), (3, "ASCAT", 7, 10)]
    assert list(dataset.GetMetadata().values()) == ["1"]


def test_a_scatterometer_with_one_wind_gives_that(opened):
    data = report((1007, 2), *AT_NOON, (21062, -14), (11012, 7), (11011, 10))
    assert pick(opened(data).GetLayerByName("satellite_winds"), "wind_speed", "wind_direction") == [(7, 10)]


def test_an_altimeter_gives_its_ku_band_at_one_point_a_second(opened):
    data = report((1007, 61), *AT_NOON, (8029, 0), (2153, 2.38e10), (12063, 208), (11098, 25), (11097, 26.5),
                  (10102, 0.75),
                  (8076, 1), (22190, 3), (8076, 0), (22190, 2.25), loop([*when(12, 1), *where(6, 53), (10102, 0.5)]))
    dataset = opened(data, LAYOUT="STANDARD")
    assert names(dataset) == ["altimetry"]
    (row,) = rows(dataset.GetLayer(0))
    assert (row["wave_height"], row["wind_speed"], row["sea_surface_height_anomaly"]) == (2.25, 26.5, 0.75)
    assert row["surface_type"].lower().startswith("open ocean") and row["satellite"].lower() == "sentinel 3a"


def test_jason_1_has_a_wind_but_no_deviation_for_a_wave_height(opened):
    data = report((1007, 260), *AT_NOON, (22070, None), (8023, 10), (22070, 1), (2023, 8), (11012, 6.5), (2023, 9),
                  (11012, 7.4))
    assert pick(opened(data).GetLayerByName("altimetry"), "wave_height", "wind_speed") == [(None, 6.5)]
