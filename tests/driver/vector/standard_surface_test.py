"""The standard layer `surface`, on made-up reports whose right values are worked out by hand."""
import pytest

from support import crex
from support.layers import SAMPLES, names, pick, rows
from support.reports import AT_NOON, DE_BILT, compressed, fixed, loop, ncep_tables, report, when, where

T, RAIN, GUST, HEIGHT, HOURS, MINUTES = 12101, 13011, 11041, 7032, 4024, 4025


@pytest.fixture
def surface(opened):
    """The values of the one row that the items give, after a station, a time and a place."""
    def read(*items, start=DE_BILT):
        (row,) = rows(opened(report(*start, *items)).GetLayerByName("surface"))
        return row
    return read


def test_one_query_serves_every_template_of_a_feed(opened):
    layer = opened(SAMPLES / "gts_mixed.bufr").GetLayerByName("surface")
    found = pick(layer, "template", "platform", "station_id", "air_temperature")
    assert len(found) == 8 + 6 + 4 + 6  # and not the sonde
    assert found[0] == ("synop", "land", "0-20000-0-99001", 276.1)
    assert found[8][:3] == ("synop_ra6", "land", "0-20000-0-99009")
    assert found[14][:3] == ("ship", "ship", "SAMPLE1")


@pytest.mark.parametrize("readings, expected", [
    ([(0.05, 293.85), (10, 284), (2, 285.65)], 285.65),
    ([(10, 284), (1.25, 285), (2, None)], 285),
    ([(0.05, 293.85), (0.99, 290)], None),
    ([(1, 290)], 290),
    ([(10, 284), (None, 286)], 286)])
@pytest.mark.parametrize("replicate", [loop, fixed])
def test_the_temperature_is_the_reading_nearest_two_metres(surface, readings, expected, replicate):
    row = surface(replicate(*([(HEIGHT, height), (T, value)] for height, value in readings)))
    assert row["air_temperature"] == expected


def test_a_sensor_height_outlasts_its_replication_but_not_an_elements_own(surface):
    row = surface(loop([(HEIGHT, 0.05), (12130, 280)]), (T, 293.85), (12006, 275.1))
    assert (row["air_temperature"], row["dewpoint_temperature"]) == (None, 275.1)


def test_on_a_ship_the_height_above_the_water_counts(surface):
    assert surface((HEIGHT, 0.5), (7033, 20), (T, 290), start=[(1011, "PHKL"), *AT_NOON])["air_temperature"] == 290


def test_rain_goes_by_its_period_in_any_unit_and_order(surface):
    row = surface(loop([(HOURS, -12), (RAIN, 4.5)], [(HOURS, -1), (RAIN, 0.2)], [(HOURS, -2), (RAIN, 9)]),
                  (MINUTES, -180), (RAIN, 1.5), (13023, 7), (4031, 6), (RAIN, 3))
    assert [row[f"precipitation_{hours}h"] for hours in (1, 3, 6, 12, 24)] == [0.2, 1.5, 3, 4.5, 7]


@pytest.mark.parametrize("period", [[], [(HOURS, -6), (HOURS, None)], [(HOURS, -12), (HOURS, -6)], [(HOURS, 6)],
                                    [(HOURS, -6), (20004, 6), (MINUTES, None)], [(4031, 6), (20004, 6)]])
def test_rain_whose_period_is_in_doubt_or_lies_elsewhere_is_left_out(surface, period):
    row = surface(*period, (RAIN, 4.5))
    assert [row[f"precipitation_{hours}h"] for hours in (1, 3, 6, 12, 24)] == [None] * 5


@pytest.mark.parametrize("element, value, name, expected", [
    (13023, -0.1, "precipitation_24h", 0), (13013, -0.01, "snow_depth", 0), (13013, -0.02, "snow_depth", None),
    (13013, 0.25, "snow_depth", 0.25), (20010, 113, "cloud_cover", None), (20010, 100, "cloud_cover", 100)])
def test_codes_among_the_amounts_are_no_amounts(surface, element, value, name, expected):
    assert surface((T, 280), (element, value))[name] == expected


def test_gusts_are_those_of_ten_minutes_and_of_the_longest_period(surface):
    row = surface(fixed([(MINUTES, -10), (GUST, 12)], [(MINUTES, -360), (GUST, None)], [(MINUTES, -180), (GUST, 18.5)],
                        [(MINUTES, -60), (GUST, 15)]), (11002, 5))
    assert (row["wind_gust_10min"], row["wind_gust"], row["wind_gust_minutes"]) == (12, 18.5, 180)


def test_extremes_need_their_period_and_their_height(surface):
    row = surface((HEIGHT, 2), (HOURS, -12), (HOURS, 0), (12111, 291), (HOURS, -24), (HOURS, 0), (12112, 275),
                  (HEIGHT, 0.05), (HOURS, -12), (HOURS, 0), (12112, 270), (12016, 293), (T, None))
    assert [row[f"{kind}_temperature_{hours}h"] for kind in ("max", "min") for hours in (12, 24)] == [
        291, 293, None, 275]


@pytest.mark.parametrize("qualifiers", [[(8023, 2)], [(8023, 4)], [(8023, 10)], [(8024, 11)], [(8021, 4)], [(8021, 27)],
                                        [(8021, 2), (MINUTES, -60)], [(8016, 1)], [(8092, 0)]])
def test_a_statistic_or_a_forecast_never_passes_for_the_observation(surface, qualifiers):
    assert surface((T, None), *qualifiers, (T, 280))["air_temperature"] is None
    assert surface(*qualifiers, (T, 280), (qualifiers[0][0], None), (T, 281))["air_temperature"] == 281


def test_a_substitute_does_not_replace_the_value(surface):
    row = surface((T, None), 223000, fixed([(31031, 0)]), (223255, T, 280))
    assert row["air_temperature"] is None


def test_a_series_of_minutes_does_not_fill_the_report(surface):
    row = surface((T, 280), (4015, -10), (4065, 1), loop([(20003, 61)], [(20003, 63)]))
    assert (row["time"], row["present_weather"]) == ("2024/03/10 12:00:00+00", None)


def test_a_metar_is_converted_and_its_trend_left_out(surface):
    row = surface((11084, 10), (12023, -4), (20060, 9000), loop([(8016, 2), (11002, 20), (20013, 100)]),
                  start=[(1063, "EHAM"), *AT_NOON])
    assert (row["station_id"], row["platform"], row["air_temperature"]) == ("EHAM", "aerodrome", 269.15)
    assert (row["wind_speed"], row["visibility"], row["cloud_base_height"]) == (pytest.approx(5.144444), 9000, None)


@pytest.mark.parametrize("items, base", [
    ([(20010, 75), (8002, 7), (20013, 450)], 450), ([(20010, 0), (8002, 0), (20013, 2500)], None),
    ([(8002, 6), (20013, 3000), (8002, 21), (20013, 600)], 600), ([(20092, 300)], 91.44)])
def test_the_cloud_base_is_that_of_a_cloud(surface, items, base):
    assert surface((T, 280), *items)["cloud_base_height"] == base


def test_a_buoy_gives_the_top_of_its_profile_and_its_waves(surface):
    row = surface((22070, 2.5), (22074, 7.1), loop([(7062, 50), (22043, 280)], [(7062, 1), (22043, 285)]),
                  start=[(1087, 6200091), *AT_NOON])
    assert [row[name] for name in ("platform", "sea_surface_temperature", "wave_height", "wave_period")] == [
        "buoy", 285, 2.5, 7.1]


def test_deep_water_is_no_sea_surface_though_only_its_pressure_is_given(surface):
    row = surface((T, 280), (7063, 3), (22045, 290), loop([(7062, None), (7065, 5000000), (22043, 278)]),
                  start=[(1011, "PHKL"), *AT_NOON])
    assert row["sea_surface_temperature"] == 290


@pytest.mark.parametrize("screen", [275, None])
def test_the_minimum_at_the_ground_is_not_the_airs_though_its_height_is_missing(surface, screen):
    row = surface((T, 280), (HEIGHT, None), (MINUTES, -60), (12112, 278), (HEIGHT, None), (MINUTES, -720), (12112, 268),
                  (7033, None), (HEIGHT, None), (HOURS, -12), (HOURS, 0), (12112, screen))
    assert row["min_temperature_12h"] == screen


def test_the_gust_comes_from_the_same_anemometer_as_the_wind(surface):
    row = surface(loop(*([(HEIGHT, height), (MINUTES, -10), (11002, speed), (GUST, speed + 3)]
                         for height, speed in [(50, 9), (10, 5)])))
    assert (row["wind_speed"], row["wind_gust_10min"], row["wind_gust"]) == (5, 8, 8)


def test_a_station_on_ice_gives_its_height_and_snow_by_other_elements(surface):
    row = surface((13119, 0.5), loop([(7034, 0.1), (T, 250)], [(7034, 2), (T, 260)]))
    assert (row["air_temperature"], row["snow_depth"]) == (260, 0.5)


@pytest.mark.parametrize("items", [[(25031, 0), (10004, 100000)], [loop([*when(), (22065, 5000000), (22049, 278)])]])
def test_model_output_and_a_gliders_dive_are_no_surface_reports(opened, items):
    assert opened(report(*DE_BILT, *items)).GetLayerByName("surface").GetFeatureCount() == 0


WIGOS = [(1125, 0), (1126, 705), (1127, 0), (1128, "1931")]
NO_WIGOS = [(descriptor, None) for descriptor, _ in WIGOS]


@pytest.mark.parametrize("parts, expected", [
    ([*WIGOS, (1001, 14), (1002, 15)], "0-705-0-1931"),
    ([*NO_WIGOS, (1001, 6), (1002, 260), (1018, "DBL")], "0-20000-0-06260"),
    ([(1001, None), (1002, None), (1011, "PHKL")], "PHKL"),
    ([(1003, 4), (1020, 8), (1005, 33)], "48033"), ([(1003, 0), (1020, 1), (1005, 502)], "71502"),
    ([(1005, 62082)], "62082"), ([(1087, 1501804)], "1501804"),
    ([(1001, 0), (1002, 0), (1018, "Q999")], "Q999"), ([(1001, 6), (1002, None)], None)])
def test_a_station_has_one_id(surface, parts, expected):
    assert surface((T, 280), start=[*parts, *AT_NOON])["station_id"] == expected
    assert surface((T, 280), *parts, start=AT_NOON)["station_id"] == expected


def test_each_compressed_subset_has_its_own_qualifiers(opened):
    data = compressed(*([(1011, name), *AT_NOON, (HOURS, -hours), (RAIN, hours / 2)]
                        for name, hours in [("A", 6), ("B", 12)]))
    assert pick(opened(data).GetLayerByName("surface"), "subset", "station_id", "precipitation_6h",
                "precipitation_12h") == [
        (1, "A", 3, None), (2, "B", None, 6)]


def test_a_report_of_nothing_is_still_a_row(surface):
    assert surface((T, None))["point"] == (5, 52)


def test_crex_fills_the_same_columns_in_the_same_units(opened, saved):
    data = crex.message("B01001 B01002 B12101 B04024 B13011", "06 260 -0525 -0006 00025")
    layer = opened(saved(data, "made_up.crex")).GetLayerByName("surface")
    assert pick(layer, "station_id", "air_temperature", "precipitation_6h") == [("0-20000-0-06260", 267.9, 2.5)]


def test_a_track_has_a_row_for_each_position(opened):
    found = pick(opened(SAMPLES / "trackob.crex").GetLayerByName("surface"), "time", "point", "sea_surface_temperature")
    assert len(found) == 12 and found[0] == ("2024/03/09 14:00:00+00", (-9.8, 38.6), 288.2)


def test_a_ships_call_sign_that_comes_last_names_all_its_positions(opened):
    data = report(loop([*when(10), *where(1, 2), (22049, 290)], [*when(11), *where(2, 3), (22049, 291)]),
                  (1011, "PHKL"))
    assert pick(opened(data).GetLayerByName("surface"), "station_id") == ["PHKL"] * 2


def prepbufr(station, kind):
    return report(("SID", station), ("XOB", 350), (5002, 52), ("DHR", -0.5), ("ELV", 2), ("T29", kind),
                  loop([("POB", 1002.5)], [("POB", 1003)]), ("PMO", 1004.2),
                  loop([("TOB", 10.9), ("TPC", 11)], [("TOB", 10.7), ("TPC", 8)], [("TOB", 9.5), ("TPC", 1)]),
                  ("TDO", 4.1), loop([(11003, 3), (11004, -4)], [(11003, 0), (11004, 0)]))


def test_prepbufr_gives_its_latest_events_in_si_and_no_virtual_temperature(opened):
    dataset = opened(ncep_tables() + prepbufr("06260", 511) + prepbufr("62082", 561) + prepbufr("06260", 551),
                     LAYOUT="STANDARD")
    assert names(dataset) == ["surface"]
    assert pick(dataset.GetLayer(0), "station_id", "platform") == [("0-20000-0-06260", "land"), ("62082", "buoy")]
    row = rows(dataset.GetLayer(0))[0]
    assert (row["time"], row["point"], row["elevation"]) == ("2024/03/10 11:30:00+00", (-10, 52), 2)
    assert (row["station_pressure"], row["sea_level_pressure"]) == (100250, 100420)
    assert (row["air_temperature"], row["dewpoint_temperature"]) == (282.65, 277.25)
    assert (row["wind_speed"], row["wind_direction"]) == (5, pytest.approx(323.130102))


def test_an_ncep_dump_has_periods_of_one_value_each(opened):
    data = report(*when(), ("RPID", "WDE9586"), *where(5, 52), (1011, None), (1005, 44013), (4032, 10), (GUST, 9),
                  (T, 280), (4031, 24), (12111, 285), (12112, 270))
    layer = opened(ncep_tables() + data).GetLayerByName("surface")
    assert pick(layer, "station_id", "platform", "wind_gust_10min", "max_temperature_24h", "min_temperature_24h") == [
        ("44013", "buoy", 9, 285, None)]
