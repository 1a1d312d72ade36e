"""Times and places by regulation 94.5.3.8, worked by hand."""
import pytest
from osgeo import ogr

from support.bufr import column, encode, message, missing
from support.layers import SAMPLES, layers, pick, rows
from support.operator_cases import WARM, T

DATE, WHEN = [301011, 301012], [(2023, 12), (12, 4), (31, 6), (23, 5), (30, 6)]


def at(longitude, latitude):
    """0 05 002 and 0 06 002, or their increments."""
    return [(round(latitude * 100) + 9000, 15), (round(longitude * 100) + 18000, 16)]


def moved(east, north):
    return [(round(north * 1e5) + 9_000_000, 25), (round(east * 1e5) + 18_000_000, 26)]


def minutes(count):
    return count + 2048, 12


def seconds(count):
    return count + 8192, 15


def test_increments_before_a_replication_add_up_at_each_turn(opened):
    dataset = opened(message([*DATE, 301023, 4015, 5012, 6012, 101000, 31001, T],
                             [*WHEN, *at(179, 10), minutes(20), *at(0.75, -0.5), (3, 8), WARM, WARM, WARM]))
    assert pick(dataset.GetLayer(0), "time", "point") == [("2023/12/31 23:30:00+00", (179, 10))]
    assert pick(dataset.GetLayer(1), "time", "point") == [
        ("2023/12/31 23:50:00+00", (179.75, 9.5)), ("2024/01/01 00:10:00+00", (-179.5, 9)),
        ("2024/01/01 00:30:00+00", (-178.75, 8.5))]


def test_of_two_increments_the_first_applies_once(opened):
    data = message([*DATE, 4015, 4015, 101000, 31001, T], [*WHEN, minutes(-30), minutes(10), (2, 8), WARM, WARM])
    assert pick(opened(data).GetLayer(1), "time") == ["2023/12/31 23:10:00+00", "2023/12/31 23:20:00+00"]


def test_increments_inside_a_replication_add_up(opened):
    data = message([*DATE, 301023, 103000, 31001, 5012, 6012, T],
                   [*WHEN, *at(5, 50), (2, 8), *at(1, 2), WARM, *at(0.1, 0.2), WARM])
    assert pick(opened(data).GetLayer(1), "point") == [(6, 52), (6.1, 52.2)]


def test_displacements_each_start_from_the_base(opened):
    levels = [seconds(60), *moved(0.01, -0.02), WARM, seconds(1860), *moved(0.5, 0.25), WARM,
              missing(15), missing(25), missing(26), WARM]
    dataset = opened(message([*DATE, 301023, 104000, 31001, 4086, 5015, 6015, T, 101000, 31001, T],
                             [*WHEN, *at(5, 50), (3, 8), *levels, (1, 8), WARM]))
    base = ("2023/12/31 23:30:00+00", (5, 50))
    assert pick(dataset.GetLayer(1), "time", "point") == [
        ("2023/12/31 23:31:00+00", (5.01, 49.98)), ("2024/01/01 00:01:00+00", (5.5, 50.25)), base]
    assert pick(dataset.GetLayer(2), "time", "point") == [base]


def test_each_compressed_subset_has_its_own_increments(opened):
    fields = [part for value, width in WHEN for part in column([value] * 2, width)]
    data = message([*DATE, 4015, 101000, 31001, T],
                   fields + column([2049, 2053], 12) + column([2, 2], 8) + column([1, 1], 16) * 2, subsets=2,
                   compressed=True)
    assert [time[14:16] for time in pick(opened(data).GetLayer(1), "time")] == ["31", "32", "35", "40"]


def test_the_values_layout_has_the_place_in_force_at_each_value(opened):
    data = message([*DATE, 301023, 4015, 101002, T, 7004, T],
                   [*WHEN, *at(5, 50), minutes(5), WARM, WARM, (500, 14), WARM])
    found = [row for row in rows(opened(data, LAYOUT="VALUES").GetLayer(0)) if row["descriptor"] == T]
    assert [(row["time"][11:16], row["point"], row["pressure"]) for row in found] == [
        ("23:35", (5, 50), None), ("23:40", (5, 50), None), ("23:40", (5, 50), 5000)]


def test_a_period_stays_a_column(opened):
    layer = opened(message([*DATE, 4024, 13011], [*WHEN, (2048 - 6, 12), (11, 14)])).GetLayer(0)
    assert pick(layer, "time", "time_period") == [("2023/12/31 23:30:00+00", -6)]


def test_a_cyclone_track_has_the_times_of_its_forecasts(opened):
    steps = [field for hours in (6, 12) for field in [(4, 5), (2048 + hours, 12), *at(150 - hours, 10)]]
    dataset = opened(message([*DATE, 301023, 103000, 31001, 8021, 4024, 301023], [*WHEN, *at(150, 9), (2, 8), *steps]))
    assert pick(dataset.GetLayer(1), "time", "point") == [
        ("2024/01/01 05:30:00+00", (144, 10)), ("2024/01/01 11:30:00+00", (138, 10))]


def test_a_cyclone_with_no_analysed_position_is_not_put_where_it_is_forecast(opened):
    dataset = opened(message([*DATE, 301023, 103000, 31001, 8021, 4024, 301023],
                             [*WHEN, missing(15), missing(16), (1, 8), (4, 5), (2048 + 222, 12), *at(150, 7)]))
    assert [pick(dataset.GetLayer(index), "point") for index in (0, 1)] == [[None], [(150, 7)]]


EARLIER = [*WHEN[:3], (22, 5), (15, 6)]
LAST_KNOWN, NOMINAL, ORBIT = (26, 5), (25, 5), (19, 5)


@pytest.mark.parametrize("descriptors, fields, time", [
    ([*DATE, 8021, *DATE, 8021], [*WHEN, LAST_KNOWN, *EARLIER, missing(5)], "23:30"),  # as in 3 08 008
    ([8021, *DATE, 8021, *DATE], [LAST_KNOWN, *EARLIER, NOMINAL, *WHEN], "23:30"),  # as in 3 15 009
    ([8021, *DATE], [LAST_KNOWN, *EARLIER], "22:15"),
    ([*DATE, 8021, *DATE], [*WHEN, ORBIT, *EARLIER], "23:30"),
    ([*DATE, 4086], [*WHEN, seconds(12_000)], "23:30")])  # as in 3 10 077
@pytest.mark.parametrize("layout", ["RELATIONAL", "VALUES"])
def test_times_of_other_things_do_not_date_the_data(opened, descriptors, fields, time, layout):
    dataset = opened(message([*descriptors, T, 101000, 31001, T], [*fields, WARM, (1, 8), WARM]), LAYOUT=layout)
    found = [row["time"] for layer in layers(dataset) for row in rows(layer) if row.get("descriptor", T) == T]
    assert found == [f"2023/12/31 {time}:00+00"] * 2


@pytest.mark.parametrize("fine, second", [((21_336_000, 26), "21.336"), (missing(26), "21")])
def test_fine_seconds_refine_whole_ones(opened, fine, second):
    layer = opened(message([*DATE, 4006, 4007, T], [*WHEN, (21, 6), fine, WARM])).GetLayer(0)
    assert pick(layer, "time") == [f"2023/12/31 23:30:{second}+00"]


def test_a_new_time_does_not_keep_the_seconds_of_the_old(opened):
    data = message([*DATE, 4006, 102000, 31001, 301012, T], [*WHEN, (7, 6), (1, 8), *EARLIER[3:], WARM])
    assert pick(opened(data).GetLayer(1), "time") == ["2023/12/31 22:15:00+00"]


def test_of_two_displacements_in_a_row_the_first_dates_the_group_and_its_children(opened):
    dataset = opened(message([*DATE, 105000, 31001, 4086, 4086, 101000, 31001, T],
                             [*WHEN, (1, 8), seconds(-600), seconds(60), (1, 8), WARM]))
    assert [pick(dataset.GetLayer(index), "time") for index in (1, 2)] == [["2023/12/31 23:20:00+00"]] * 2


def test_increments_of_a_soundings_levels_count_from_the_launch(opened):
    levels = [field for elapsed in (0, 5, 10) for field in (minutes(elapsed), (4, 7), WARM)]
    dataset = opened(message([*DATE, 103000, 31001, 4015, 8001, T], [*WHEN, (3, 8), *levels]))
    assert [time[11:16] for time in pick(dataset.GetLayer(1), "time")] == ["23:30", "23:35", "23:40"]


def test_an_occultation_has_its_levels_at_their_tangent_points(opened):
    row = {"year": 2024, "month": 3, "day": 10, "hour": 1, "minute": 2, "second": 3.25, "timeIncrement": 0,
           "latitude": [40, 39.5, 40.5], "longitude": [-80, -81, -79]}
    dataset = opened(encode([310026], [row], long_factors=[2, 0, 0], factors=[1, 1]))
    assert pick(dataset.GetLayer(0), "time", "point") == [("2024/03/10 01:02:03.250+00", (-80, 40))]
    for name in ("radio_occultation_point", "radio_occultation_point_bending_angle"):
        assert pick(dataset.GetLayerByName(name), "point") == [(-81, 39.5), (-79, 40.5)]


def test_a_parent_with_no_position_takes_its_first_childs(opened):
    dataset = opened(SAMPLES / "trackob.crex")
    assert pick(dataset.GetLayer(0), "time", "point") == [("2024/03/09 14:00:00+00", (-9.8, 38.6))]
    assert pick(dataset.GetLayer(1), "time")[-1] == "2024/03/10 12:00:00+00"


@pytest.mark.parametrize("fields, point", [
    ([missing(15), at(5, 0)[1]], None), (at(5, 95), None), (at(350, -20), (-10, -20)), (at(-180, 90), (-180, 90))])
def test_a_subset_is_kept_whatever_its_position(opened, fields, point):
    assert pick(opened(message([301023], fields)).GetLayer(0), "point") == [point]


def test_an_impossible_date_is_no_time(opened):
    assert pick(opened(message(DATE, [(2023, 12), (2, 4), (30, 6), *WHEN[3:]])).GetLayer(0), "time") == [None]


def test_a_day_with_no_month_lies_nearest_to_the_headers_time(opened):
    assert pick(opened(message([4003, 4004], [(29, 6), (6, 5)])).GetLayer(0), "time") == ["2024/02/29 06:00:00+00"]


@pytest.mark.parametrize("edition", [2, 3])
@pytest.mark.parametrize("year, full", [(99, 1999), (0, 2000), (100, 2000), (24, 2024), (112, 2012)])
def test_early_editions_get_the_right_century(opened, edition, year, full):
    layer = opened(message([T], [WARM], edition=edition, year=year)).GetLayer(0)
    assert pick(layer, "time", "air_temperature") == [(f"{full}/03/10 12:00:00+00", 293.15)]


def outline(opened, dimension, vertices):
    fields = [(1, 8), (13, 6), (dimension, 4), (len(vertices), 8),
              *(field for vertex in vertices for field in at(*vertex))]
    return opened(message([105000, 31001, 8011, 8007, 101000, 31001, 301023], fields)).GetLayer(1).GetFeature(1)


@pytest.mark.parametrize("dimension, vertices, shape", [
    (0, [(1, 2)], "POINT (1 2)"),
    (1, [(1, 2), (3, 4), (5, 2)], "LINESTRING (1 2,3 4,5 2)"),
    (2, [(1, 2), (5, 2), (3, 4)], "POLYGON ((1 2,5 2,3 4,1 2))"),
    (1, [(170, 0), (-170, 10)], "MULTILINESTRING ((170 0,180 5),(-180 5,-170 10))"),
    (2, [(170, 0), (-170, 0), (-170, 10), (170, 10)],
     "MULTIPOLYGON (((170 0,180 0,180 10,170 10,170 0)),((-180 0,-170 0,-170 10,-180 10,-180 0)))"),
    (2, [(0, 80), (120, 80), (-120, 80)], "POLYGON ((-180 80,180 80,180 90,-180 90,-180 80))"),
])
def test_outlines_are_points_lines_or_polygons(opened, dimension, vertices, shape):
    feature, expected = outline(opened, dimension, vertices), ogr.CreateGeometryFromWkt(shape)
    found = feature.GetGeometryRef()
    assert found.GetDimension() == expected.GetDimension()
    assert found.Buffer(0.001).Contains(expected) and expected.Buffer(0.001).Contains(found)


def test_a_sigmet_has_an_outline_at_each_flight_level(opened):
    found = rows(opened(SAMPLES / "sigmet.bufr").GetLayerByName("sigmet_thunderstorm_outline"))
    assert [row["flight_level"] for row in found] == [914, 11887]
    # The message lists the vertices clockwise, and a polygon runs the other way.
    assert {row["shape"] for row in found} == {"POLYGON ((1 41,2.5 38.5,7.0 38.5,8.5 41.5,5.0 42.5,1 41))"}


def test_a_subset_with_a_position_stays_a_point_though_a_track_follows(opened):
    data = message([301023, 8007, 101000, 31001, 301023], [*at(5, 50), (1, 4), (2, 8), *at(1, 2), *at(3, 4)])
    assert pick(opened(data).GetLayer(0), "point") == [(5, 50)]
