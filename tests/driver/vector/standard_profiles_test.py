"""The standard layers `upper_air`, `ocean_levels` and `occultation_levels`, worked by hand."""
import pytest

from support.layers import SAMPLES, names, pick
from support.reports import AT_NOON, DE_BILT, fixed, loop, ncep_tables, report, when, where

T, P, U, V = 12101, 7004, 11003, 11004
SONDE, PROFILER = [*DE_BILT, (2011, 123)], [*DE_BILT, (7001, 13), (2003, 6)]


@pytest.fixture
def upper_air(opened):
    return lambda data, *keys: pick(opened(data).GetLayerByName("upper_air"), *keys)


def test_the_500_hpa_chart_is_one_filter(opened):
    layer = opened(SAMPLES / "temp.bufr").GetLayerByName("upper_air")
    layer.SetAttributeFilter("pressure = 50000")
    # 7400 ln(1005 / 500) = 5166 m, reached after 1033 s.
    assert pick(layer, "station_id", "platform", "launch_time", "time", "geopotential_height") == [
        (f"0-20000-0-990{number:02}", "sonde", "2024/03/10 11:15:00+00", "2024/03/10 11:32:13+00", 5166)
        for number in (10, 6, 20)]


@pytest.mark.parametrize("replicate", [loop, fixed, lambda *turns: turns])
def test_levels_are_rows_however_they_are_replicated(upper_air, replicate):
    levels = replicate([(P, 85000), (10008, 14710), (T, 275)], [(P, 50000), (10008, 54917), (T, None)])
    items = [levels] if replicate in (loop, fixed) else [item for level in levels for item in level]
    assert upper_air(report(*SONDE, *items), "pressure", "geopotential_height", "air_temperature") == [
        (85000, pytest.approx(1500, abs=0.1), 275), (50000, pytest.approx(5600, abs=0.1), None)]


@pytest.mark.parametrize("replicate", [loop, fixed])
def test_the_height_of_the_launch_and_the_wind_shear_are_no_levels(upper_air, replicate):
    data = report(*SONDE, (7007, 20), replicate([(P, 85000), (T, 275)], [(P, 70000), (T, 265)]),
                  loop([(P, 25000), (11061, 8)]))
    assert upper_air(data, "pressure", "altitude") == [(85000, None), (70000, None)]


def test_metres_in_place_of_a_geopotential_are_not_converted(upper_air):
    levels = loop([(P, 100000), (10008, 158), (T, 295)], [(P, 50000), (10008, 5800), (T, 265)])
    assert upper_air(report(*SONDE, levels), "geopotential_height", "air_temperature") == [(None, 295), (None, 265)]


@pytest.mark.parametrize("u, v, direction, speed", [(0, -5, 360, 5), (-5, 0, 90, 5), (0, 5, 180, 5), (5, 0, 270, 5),
                                                    (3, 4, 216.869898, 5), (0, 0, 0, 0), (None, 4, None, None)])
def test_u_and_v_become_direction_and_speed(upper_air, u, v, direction, speed):
    data = report(*PROFILER, (8021, 2), (4025, -60), loop([(7006, 500), (U, u), (V, v)]))
    assert upper_air(data, "platform", "launch_time", "altitude", "wind_direction", "wind_speed") == [
        ("profiler", None, 513, direction and pytest.approx(direction), speed)]


def test_a_profilers_gates_follow_its_increments_and_its_surface_values_are_none_of_them(upper_air):
    gates = [[(U, 1), (V, 0)]] * 2
    data = report(*PROFILER, (11002, 9), (T, 280), (7005, 101), (25033, 0), (7005, 101), loop(*gates), (7005, 203),
                  fixed(*gates))
    assert upper_air(data, "altitude", "wind_speed") == [(215, 1), (316, 1), (519, 1), (722, 1)]


def test_a_flight_level_has_nothing_of_its_launch_but_the_time(upper_air):
    data = report((1001, 72), (1002, 747), (2011, 154), (8041, 3), *when(11), *where(-93, 48), (7007, 357),
                  (8041, 6), *when(12, 45), (P, 900), (T, 223))
    assert upper_air(data, "launch_time", "time", "altitude", "pressure") == [
        ("2024/03/10 11:00:00+00", "2024/03/10 12:45:00+00", None, 900)]


def test_an_aircraft_report_is_one_row_beside_its_turbulence_reports(upper_air):
    data = report((1008, "EU3042"), (1006, "LH4410"), *AT_NOON, (7010, 11000), (11001, 230), (T, None), (P, 22600),
                  loop([*when(11, 58), *where(4, 52), (7007, 10900), (T, 220)]))
    assert upper_air(data, "station_id", "platform", "altitude", "pressure", "air_temperature") == [
        ("EU3042", "aircraft", 11000, 22600, None)]


def test_an_aircraft_report_is_a_row_whatever_gives_its_height(upper_air):
    data = report((1006, "LH4410"), *AT_NOON, (10070, 11000), (T, 220))
    assert upper_air(data, "altitude", "air_temperature") == [(11000, 220)]


def test_an_aircrafts_profile_has_a_row_for_each_point(upper_air):
    data = report((1008, "EU3042"), *AT_NOON,
                  loop([(7010, 300), *where(5.1, 52), (T, 280)], [(7010, 900), *where(5.2, 52), (T, 276)]))
    assert upper_air(data, "point", "altitude") == [((5.1, 52), 300), ((5.2, 52), 900)]


def test_a_prepbufr_level_gathers_its_events_at_its_own_time_and_place(upper_air):
    def level(pressure, height, hours, east):
        return [loop([("POB", pressure)], [("POB", 1)]), loop([("TOB", -3.7), ("TPC", 8)], [("TOB", -3.9), ("TPC", 1)]),
                loop([(10007, height)]), ("XDR", east), ("YDR", 35), ("HRDR", hours)]
    data = report(("SID", "47158"), ("XOB", 126), (5002, 35), ("DHR", -1), ("TYP", 120), ("T29", 11),
                  loop(level(1021, 13, -0.75, 126.25), level(850, 1500, None, 126.5)))
    assert upper_air(ncep_tables() + data, "station_id", "platform", "time", "point", "pressure", "geopotential_height",
                     "air_temperature") == [
        ("0-20000-0-47158", "sonde", "2024/03/10 11:15:00+00", (126.25, 35), 102100, 13, 269.25),
        ("0-20000-0-47158", "sonde", "2024/03/10 11:00:00+00", (126.5, 35), 85000, 1500, 269.25)]


def test_a_synops_standard_level_is_no_sounding(opened):
    assert names(opened(SAMPLES / "synop.bufr", LAYOUT="STANDARD")) == ["surface"]


def test_ocean_levels_are_the_depths_of_a_profile(opened):
    data = report((1011, "PHKL"), *AT_NOON, (7063, 3), (22043, 291),
                  loop([(7062, 10), (7065, 101000), (22043, 290), (22064, 35.1)],
                       [(7062, 500), (7065, None), (22043, 280), (22064, None)]),
                  loop([(7062, 20), (22031, 0.3)]))
    layer = opened(data).GetLayerByName("ocean_levels")
    assert pick(layer, "station_id", "depth", "water_pressure", "water_temperature", "salinity") == [
        ("PHKL", 10, 101000, 290, 35.1), ("PHKL", 500, None, 280, None)]


def test_a_float_gives_no_surface_report(opened):
    data = report((1087, 6901234), *AT_NOON, loop([(7065, 5000000), (22045, 280.125), (22064, 34.9)]))
    dataset = opened(data, LAYOUT="STANDARD")
    assert names(dataset) == ["ocean_levels"]
    assert pick(dataset.GetLayer(0), "station_id", "depth", "water_pressure") == [("6901234", None, 5000000)]


def test_an_occultation_gives_the_corrected_bending_angle_with_its_error(opened):
    def signal(frequency, angle):
        return [(2121, frequency), (7040, 6380000), (15037, angle), (8023, 13), (15037, angle / 100), (8023, None)]
    data = report((1007, 3), *AT_NOON,
                  loop([*where(6, 53), loop(signal(1.5e9, 0.012), signal(1.2e9, 0.013), signal(0, 0.011))]),
                  loop([(7007, 423), (15036, 310.5), (8023, 13), (15036, 1.5), (8023, None)],
                       [(7007, 555), (15036, None), (8023, 13), (15036, 1.5), (8023, None)]))
    layer = opened(data).GetLayerByName("occultation_levels")
    assert pick(layer, "point", "impact_parameter", "bending_angle", "bending_angle_error", "altitude",
                "refractivity") == [
        ((6, 53), 6380000, 0.011, 0.00011, None, None), ((5, 52), None, None, None, 423, 310.5)]


def test_an_error_may_come_as_a_marker(opened):
    data = report((1007, 3), *AT_NOON,
                  loop(*([(2121, 0), (7040, 6380000), (15037, angle)] for angle in (0.011, 0.007))),
                  224000, fixed(*([(31031, bit)] for bit in (1, 1, 1, 1, 1, 0))), (8023, 13), (224255, 15037, 0.0002))
    assert pick(opened(data).GetLayerByName("occultation_levels"), "bending_angle", "bending_angle_error") == [
        (0.011, None), (0.007, 0.0002)]
