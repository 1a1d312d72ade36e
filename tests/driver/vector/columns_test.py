"""The COLUMNS option across groups, with twins, and with names that no template has."""
import itertools

import pytest

from support.layers import pick, rows
from support.reports import DE_BILT, fixed, loop, report

T, P = 12101, 7004
SOUNDING = report(*DE_BILT, (22043, 290), loop([(P, 85000), (T, 275)], [(P, 50000), (T, 250)]),
                  loop([(P, 25000), (11061, 8)]))
SHEAR = "absolute_wind_shear_in_1_km_layer_below"


def test_a_column_of_a_group_with_no_rows_loses_none(opened):
    names = "air_temperature,flight_level,height"
    data = report((7010, 3000), (T, 270), loop([(7007, 2900), (T, 271)]))
    assert pick(opened(data, COLUMNS=names).GetLayer(0), "flight_level", "height", "air_temperature") == [
        (3000, None, 270), (3000, 2900, 271)]
    data = report((7010, 3000), (T, 270), 101000, (31001, 0), 7007)
    layer = opened(data, COLUMNS=names).GetLayer(0)
    assert pick(layer, "flight_level", "height", "air_temperature") == [(3000, None, 270)]


def test_one_more_name_never_loses_a_value(opened):
    def found(names):
        return {(name, row[name]) for row in rows(opened(SOUNDING, COLUMNS=",".join(names)).GetLayer(0))
                for name in names if row[name] is not None}
    every = ["station_number", "pressure", "air_temperature", SHEAR]
    for some in itertools.chain(*(itertools.combinations(every, count) for count in (1, 2, 3))):
        for more in set(every) - set(some):
            assert found(some) < found([*some, more])


def test_sibling_groups_get_rows_of_their_own_and_a_warning(opened, warnings):
    layer = opened(SOUNDING, COLUMNS=f"station_number,air_temperature,{SHEAR}").GetLayer(0)
    assert pick(layer, "station_number", "air_temperature", SHEAR) == [
        (260, 275, None), (260, 250, None), (260, None, 8)]
    assert len(warnings) == 1 and "different groups" in warnings[0] and "STANDARD" in warnings[0]


def test_a_band_is_not_paired_with_every_channel(opened, warnings):
    data = report(fixed([(25140, 1), (25142, 7)], [(25140, 2), (25142, 9)]), loop([(5042, 1)], [(5042, 2)]))
    layer = opened(data, COLUMNS="channel_number,channel_scale_factor").GetLayer(0)
    assert pick(layer, "channel_number", "channel_scale_factor") == [(None, 7), (1, None), (2, None)]
    assert "channel_scale_factor_2" in warnings[0] and "STANDARD" in warnings[0]


def test_one_instruments_channel_is_not_paired_with_anothers_value(opened, warnings):
    data = report(fixed([(5042, 1), (14027, 40)], [(5042, 2), (14027, 41)]),
                  fixed([(5042, 7), (12163, 230)], [(5042, 8), (12163, 240)]))
    assert pick(opened(data, COLUMNS="channel_number,brightness_temperature").GetLayer(0), "channel_number",
                "brightness_temperature") == [
        (None, 230), (1, None)]
    assert "numbered twins" in warnings[0]
    warnings.clear()
    layer = opened(data, COLUMNS="channel_number_4,brightness_temperature_2").GetLayer(0)
    assert pick(layer, "channel_number_4", "brightness_temperature_2") == [(8, 240)] and not warnings


def test_a_quality_column_that_only_a_later_message_has_brings_its_rows(opened):
    def rated(*bits):
        return report((T, 280), loop([(P, 85000)], [(P, 50000)]), 222000, fixed(*([(31031, bit)] for bit in bits)),
                      (33007, 70))
    layer = opened(rated(0, 1, 1, 1) + rated(1, 1, 1, 0),
                   COLUMNS="air_temperature,pressure_percent_confidence").GetLayer(0)
    assert pick(layer, "air_temperature", "pressure_percent_confidence") == [(280, None)] * 3 + [(280, 70)]


@pytest.mark.parametrize("typed, meant", [("airTemperature", "air_temperature"), ("#1#stationNumber", "station_number"),
                                          ("presure", "pressure"), ("temperature", "air_temperature"), ("ozone", None)])
def test_an_unknown_name_gets_the_nearest_one(opened, warnings, typed, meant):
    opened(SOUNDING, COLUMNS=f"block_number,{typed}")
    assert f"no row has {typed}" + (f" (did you mean {meant}?)" if meant else ";") in warnings[0]
