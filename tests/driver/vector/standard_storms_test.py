"""The standard layers `cyclones`, `cyclone_tracks` and `hazards`, worked by hand."""
import pytest
from osgeo import ogr

from support import crex
from support.layers import SAMPLES, pick, rows
from support.reports import fixed, loop, report, when, where


def step(centre, pressure, speed):
    return [*where(*centre), (10051, pressure), (8005, 3), *where(100, 1), (11012, speed)]


def member(number, observed, *forecasts):
    steps = [[(8021, 4), (4024, 6 * index), (8005, 1), *step(*forecast)] for index, forecast in enumerate(forecasts, 1)]
    return report((1025, "27W"), (1027, "MADE-UP"), (1091, number), *when(), (8005, 1), *where(*observed),
                  (8005, 4), *step((171, 9), 100000, 19), loop(*steps))


LOST = ((None, None), None, None)
ENSEMBLE = (member(1, (170, 10), ((175, 11), 99000, 30), LOST, ((178, 12), 99500, 25))
            + member(2, (None, None), ((-179, 9), 99800, 21)))


def test_a_cyclone_has_a_centre_at_each_step_from_the_start(opened):
    layer = opened(ENSEMBLE).GetLayerByName("cyclones")
    assert set(pick(layer, "storm_id", "storm_name", "base_time")) == {("27W", "MADE-UP", "2024/03/10 12:00:00+00")}
    assert pick(layer, "member", "lead_hours", "point", "central_pressure", "max_wind_speed") == [
        (1, 0, (170, 10), 100000, 19), (1, 6, (175, 11), 99000, 30), (1, 18, (178, 12), 99500, 25),
        (2, 0, (171, 9), 100000, 19), (2, 6, (-179, 9), 99800, 21)]
    assert pick(layer, "time")[2] == "2024/03/11 06:00:00+00"


def test_a_track_is_a_members_line_with_its_extremes(opened):
    layer = opened(ENSEMBLE).GetLayerByName("cyclone_tracks")
    assert pick(layer, "member", "lead_hours", "central_pressure", "max_wind_speed", "shape") == [
        (1, 18, 99000, 30, "LINESTRING (170 10,175 11,178 12)"),
        (2, 6, 99800, 21, "MULTILINESTRING ((171 9,180 9),(-180 9,-179 9))")]


def test_two_storms_of_one_subset_are_no_track(opened):
    dataset = opened(report(*when(),
                            loop(*([(1027, name), (8005, 1), *where(east, 20)]
                                   for name, east in [("A", 130), ("B", 150)]))))
    assert pick(dataset.GetLayerByName("cyclones"), "storm_name", "point") == [("A", (130, 20)), ("B", (150, 20))]
    assert dataset.GetLayerByName("cyclone_tracks").GetFeatureCount() == 0


def test_each_outline_of_a_sigmet_has_the_volumes_base_top_and_validity(opened):
    found = [row for row in rows(opened(SAMPLES / "sigmet.bufr").GetLayerByName("hazards")) if row["message"] == 2]
    assert [(row["phenomenon"].lower(), row["base"], row["top"], row["flight_level"]) for row in found] == [
        ("thunderstorm", 914, 11887, 914), ("thunderstorm", 914, 11887, 11887)]
    assert (found[0]["valid_from"], found[0]["valid_to"]) == ("2024/03/10 12:00:00+00", "2024/03/10 16:00:00+00")
    assert found[0]["shape"].startswith("POLYGON ((1 41,")


TRIANGLE = loop(where(1, 2), where(5, 2), where(3, 4))


def sigmet(*sections, points=TRIANGLE, radius=None):
    return report(*when(), *when(16), (1037, "A1"), (8011, 13), (8021, 16), *when(12, 10), (8007, 2),
                  loop(*([(8040, None), (33042, limit), (7010, level), points, (19007, radius)]
                         for limit, level in sections)))


@pytest.mark.parametrize("sections, base, top", [
    ([(None, 3000), (None, 6000), (None, 9000)], 3000, 9000), ([(1, 3000)], 3000, None), ([(3, 3000)], None, 3000),
    ([(3, 3000), (1, 3000)], None, None), ([(None, 3000)], None, None)])
def test_base_and_top_follow_the_notes_to_the_sequence(opened, sections, base, top):
    assert pick(opened(sigmet(*sections)).GetLayerByName("hazards"), "base", "top") == [(base, top)] * len(sections)


@pytest.mark.parametrize("layer", ["hazards", 1])
def test_a_circle_is_a_polygon_on_the_ellipsoid(opened, layer):
    dataset = opened(sigmet((None, 15000), points=loop(where(10, 0)), radius=278000))
    (row,) = rows(dataset.GetLayer(layer))
    # On the equator a degree of longitude is 111,319.5 m, and the first 2.5 degrees of latitude 110,575 m each.
    assert ogr.CreateGeometryFromWkt(row["shape"]).GetEnvelope() == pytest.approx((7.50268, 12.49732, -2.51413,
                                                                                   2.51413), abs=1e-5)


def test_a_circle_is_cut_at_the_antimeridian(opened):
    (shape,) = pick(opened(sigmet((None, 15000), points=loop(where(179.5, 20)),
                                  radius=278000)).GetLayerByName("hazards"), "shape")
    assert shape.startswith("MULTIPOLYGON") and ogr.CreateGeometryFromWkt(shape).IsValid()


def test_a_sigwx_feature_has_its_layer_and_the_time_of_the_chart(opened):
    data = report((8021, 16), *when(0), (8021, 4), *when(0, day=11), (7002, 7620), (7002, 19200),
                  loop([(8011, 12), (8007, 2), (7002, None), (7002, 11890), TRIANGLE, (8007, None), (8011, None)]),
                  loop([(8011, 10), (8007, 1), loop(where(1, 2), where(5, 2)), (8007, None), (8011, None)]),
                  loop([(8005, 1), (8007, 0), *where(7, 8), (19001, 2), (8007, None), (8005, None)]))
    layer = opened(data).GetLayerByName("hazards")
    assert [text.lower() for text in pick(layer, "phenomenon")] == ["cloud", "jet stream", "tropical storm"]
    assert pick(layer, "base", "top", "shape", "point") == [
        (None, 11890, "POLYGON ((1 2,5 2,3 4,1 2))", None), (None, None, "LINESTRING (1 2,5 2)", None),
        (None, None, None, (7, 8))]
    assert set(pick(layer, "valid_from", "valid_to")) == {("2024/03/11 00:00:00+00",) * 2}


@pytest.mark.parametrize("case, line", [("a squall line of three points", [(-2.5, 14), (-3.1, 12.5), (-3.8, 11)]),
                                        ("a longer squall line", [(-2.5, 14), (-2.9, 13), (-3.1, 12.5), (-3.8, 11)])])
def test_a_squall_line_is_a_line_here_and_a_point_in_its_own_layer(opened, saved, case, line):
    dataset = opened(saved(crex.message(*crex.CASES[case][:2]), "made_up.crex"))
    (row,) = rows(dataset.GetLayerByName("hazards"))
    assert ogr.CreateGeometryFromWkt(row["shape"]).GetPoints() == line
    assert (row["valid_from"], row["valid_to"]) == ("2024/03/10 12:30:00+00", "2024/03/10 13:30:00+00")
    assert pick(dataset.GetLayer(0), "point") == [(-3.1, 12.5)]


def test_the_validity_may_be_a_replicated_time(opened):
    data = report(fixed(when(), when(16)), (1037, "A1"), (8011, 15), (8007, 2),
                  loop([(8040, 37), (7010, 4000), TRIANGLE]))
    assert pick(opened(data).GetLayerByName("hazards"), "valid_to", "top") == [("2024/03/10 16:00:00+00", 4000)]


def test_an_observed_and_a_forecast_volume_each_have_their_own_top(opened):
    def volume(hour, top):
        return [*when(hour), (8007, 2), loop([(8040, 37), (7010, top), TRIANGLE]), (8007, None)]
    data = report(*when(), *when(18), (1037, "A1"), (8011, 17), (8021, 16), *volume(11, 6000),
                  (8021, 4), *volume(18, 12000))
    assert pick(opened(data).GetLayerByName("hazards"), "top") == [6000, 12000]


def test_a_volcano_is_valid_with_its_chart_and_dated_by_its_eruption(opened):
    data = report((8021, 4), *when(18), loop([(8011, 17), (8007, 0), loop(where(15, 37)), (8021, 17), *when(3, day=8)]))
    assert pick(opened(data).GetLayerByName("hazards"), "time", "valid_from", "valid_to") == [
        ("2024/03/08 03:00:00+00", "2024/03/10 18:00:00+00", "2024/03/10 18:00:00+00")]


def test_a_forecasts_steps_may_come_as_increments(opened):
    steps = [[(8021, 4), (4014, 12), (8005, 1), *where(-60, north), (11040, 50)] for north in (21, 22)]
    layer = opened(report((1025, "01L"), *when(), loop(*steps))).GetLayerByName("cyclones")
    assert pick(layer, "lead_hours", "point", "max_wind_speed") == [(12, (-60, 21), 50), (24, (-60, 22), 50)]
