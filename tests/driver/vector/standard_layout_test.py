"""How the STANDARD layout is chosen, listed and read, and what VALUES and the aliases say of qualifiers."""
import pytest
from osgeo import gdal

from support.bufr import encode
from support.layers import SAMPLES, columns, content, names, pick, rows
from support.reports import AT_NOON, DE_BILT, fixed, loop, report, when

ALL = ["surface", "upper_air", "radiances", "satellite_winds", "occultation_levels", "altimetry", "ocean_levels",
       "cyclones",
       "cyclone_tracks", "hazards"]
FEED = SAMPLES / "gts_mixed.bufr"
SOIL = report(*DE_BILT, (7061, 0.1), (12130, 280))
BAD = SOIL[:-12] + b"\xff" * 8 + b"7778"


def test_it_lists_the_layers_that_have_rows(opened):
    assert names(opened(FEED, LAYOUT="STANDARD")) == ["surface", "upper_air"]


@pytest.mark.parametrize("options", [{}, {"LAYOUT": "STANDARD"}, {"LAYOUT": "VALUES"}])
def test_every_layer_opens_by_name_with_the_same_first_columns(opened, options):
    dataset = opened(FEED, **options)
    for name in ALL:
        assert columns(dataset.GetLayerByName(name))[:5] == ["message", "message_id", "subset", "time", "template"]
    assert [dataset.GetLayerByName(name).GetFeatureCount() for name in ("surface", "hazards")] == [24, 0]
    assert options.get("LAYOUT") == "STANDARD" or not set(ALL) & set(names(dataset))


def test_a_row_joins_the_layer_that_its_template_names(opened):
    dataset = opened(FEED)
    for template, message, subset, value in pick(dataset.GetLayerByName("surface"), "template", "message_id", "subset",
                                                 "air_temperature"):
        assert (message, subset, value) in pick(dataset.GetLayerByName(template), "message_id", "subset",
                                                "air_temperature")


def test_aliases_have_units_and_codes_have_meanings(opened):
    fields = {field.name: field for field in opened(FEED).GetLayerByName("surface").schema}
    assert fields["precipitation_24h"].GetAlternativeName().endswith(" [kg m-2]")
    assert fields["present_weather"].GetDomainName() == "code_020003"
    assert "rain" in pick(opened(FEED, CODES="TEXT").GetLayerByName("surface"), "present_weather")[9].lower()


def test_the_configuration_sets_the_default_layout(opened, configure):
    configure(METCODES_LAYOUT="standard")
    assert names(opened(FEED)) == ["surface", "upper_air"]
    assert names(opened(FEED, LAYOUT="RELATIONAL"))[0] == "synop"
    assert names(opened(FEED, COLUMNS="air_temperature")) == ["observations"]
    configure(METCODES_LAYOUT="WIDE")
    with pytest.raises(RuntimeError, match="METCODES_LAYOUT=WIDE"):
        opened(FEED)


def test_subsets_that_fit_no_layer_are_counted_by_template(opened, warnings):
    (template,) = names(opened(SOIL))
    assert opened(SOIL * 3 + FEED.read_bytes(), LAYOUT="STANDARD").GetMetadata() == {f"LEFT_OUT_{template}": "3"}
    assert not warnings
    assert names(opened(SOIL, LAYOUT="STANDARD")) == [] and "LAYOUT=RELATIONAL" in warnings[0]


@pytest.mark.parametrize("options, padding", [({"LAYOUT": "STANDARD"}, 0), ({}, 5 << 20)])
def test_opening_by_name_does_not_read_the_file_through(opened, warnings, options, padding):
    dataset = opened(FEED.read_bytes() + bytes(padding) + BAD, **options)
    layer = dataset.GetLayerByName("surface")
    assert "air_temperature" in columns(layer) and not warnings
    assert layer.GetFeatureCount() == 24 and len(warnings) == 1
    assert names(dataset) and len(warnings) == 1


def test_a_file_with_nothing_readable_is_still_refused_at_once(opened):
    with pytest.raises(RuntimeError):
        opened(BAD, LAYOUT="STANDARD")
    with pytest.raises(RuntimeError):
        opened(SOIL + BAD, LAYOUT="STANDARD", STRICT="YES")


def test_filters_random_reading_and_arrow_agree(opened):
    layer = opened(SAMPLES / "iasi.bufr").GetLayerByName("radiances")
    assert layer.GetFeatureCount() == 4 * 8461 and layer.GetFeature(8461 + 7)["channel"] == 7
    layer.SetAttributeFilter("channel = 1000")
    layer.SetSpatialFilterRect(-15.1, 40, -14.9, 42)
    expected = pick(layer, "radiance")
    assert len(expected) == 2
    assert [value for batch in layer.GetArrowStreamAsNumPy() for value in batch["radiance"]] == expected


def test_threads_give_the_same_rows(opened, configure):
    data = (FEED.read_bytes() + (SAMPLES / "sigmet.bufr").read_bytes()) * 40
    alone = content(opened(data, LAYOUT="STANDARD"))
    configure(GDAL_NUM_THREADS="2")
    assert content(opened(data, LAYOUT="STANDARD")) == alone and len(alone["surface"]) == 40 * 24


@pytest.mark.parametrize("codes", ["FIGURES", "TEXT"])
def test_rows_are_the_same_when_only_the_first_fit_in_the_cache(opened, configure, codes):
    def read():
        layer = opened(FEED.read_bytes() * 120, LAYOUT="STANDARD", CODES=codes).GetLayer(0)
        return [(row["message"], row["station_id"], row["present_weather"], row["wind_speed"]) for row in layer]
    with_room = read()
    configure(METCODES_CACHE_MB="2")
    assert read() == with_room and [row[1:] for row in with_room] == [row[1:] for row in with_room[:24]] * 120


def test_ogr2ogr_and_sql_find_a_layer_by_name(opened):
    copy = gdal.VectorTranslate("", opened(FEED), format="Memory", layers=["surface"], where="platform = 'ship'")
    assert pick(copy.GetLayer(0), "station_id") == [f"SAMPLE{number}" for number in (1, 2, 3, 4)]
    dataset = opened(FEED)
    result = dataset.ExecuteSQL("SELECT count(*) FROM surface WHERE platform = 'land'", dialect="SQLITE")
    assert result.GetNextFeature().GetField(0) == 20
    dataset.ReleaseResultSet(result)


def values(opened, data, descriptor, *keys):
    layer = opened(data, LAYOUT="VALUES").GetLayer(0)
    layer.SetAttributeFilter(f"descriptor = {descriptor}")
    return [tuple(value[5:16] if key.startswith("period") and value else value for key, value in zip(keys, row))
            for row in pick(layer, *keys)]


def test_values_gains_six_columns_after_its_own(opened):
    assert columns(opened(FEED, LAYOUT="VALUES").GetLayer(0))[-7:] == [
        "height", "station_id", "period_start", "period_end", "sensor_height", "statistic", "channel"]


@pytest.mark.parametrize("items, expected", [
    ([(4024, -6)], ("03/10 06:00", "03/10 12:00")), ([(4024, -30), (4024, -6)], ("03/09 06:00", "03/10 06:00")),
    ([(4025, 30)], ("03/10 12:00", "03/10 12:30")), ([(4022, -1)], ("02/10 12:00", "03/10 12:00")),
    ([(4024, None), (4024, -1)], ("03/10 11:00", "03/10 12:00")),
    ([(4024, -6), (12101, 280), (4025, None)], (None, None)),
    ([*when(9), *when(10)], ("03/10 09:00", "03/10 10:00"))])
def test_a_value_has_the_period_in_force(opened, items, expected):
    assert values(opened, report(*DE_BILT, *items, (14031, 20)), 14031, "period_start", "period_end") == [expected]


def test_a_value_has_its_station_height_and_statistic_or_those_of_its_element(opened):
    data = report(*AT_NOON, (7032, 0.05), (12101, 280), (8023, 3), (12101, 275), (8023, None), (4024, -1), (12015, 277),
                  (1001, 6), (1002, 260))
    keys = ("station_id", "sensor_height", "statistic", "period_start")
    assert values(opened, data, 12101, *keys) == [("0-20000-0-06260", 0.05, name, None) for name in (None, "minimum")]
    assert values(opened, data, 12015, *keys) == [("0-20000-0-06260", 2, "minimum", "03/10 00:00")]


def test_a_marker_has_its_own_statistic_and_its_targets_channel(opened):
    data = report(loop([(2150, 32), (12063, 250)], [(2150, 33), (12063, 240)]),
                  224000, fixed(*([(31031, bit)] for bit in (0, 1, 1))), (8023, 10), (224255, 12063, 0.4))
    assert values(opened, data, 12063, "channel", "statistic") == [(5, None), (6, None)]
    assert values(opened, data, 224255, "channel", "statistic") == [(5, "standard deviation")]


def test_an_alias_says_what_the_template_fixes_about_a_numbered_column(opened):
    def aliases(dataset, layer):
        return {field.name: field.GetAlternativeName() for field in dataset.GetLayerByName(layer).schema}
    climat = aliases(opened(encode([307073], [{"year": 2024}])), "climat")
    assert [climat[f"air_temperature{number}"].partition("(")[2] for number in ("", "_2", "_3", "_4")] == [
        "mean) [K]", "2, maximum) [K]", "3, minimum) [K]", "4, normal, mean) [K]"]
    occultation = opened(encode([310026], [{"year": 2024}], long_factors=[1, 0, 0], factors=[1]))
    assert aliases(occultation, "radio_occultation_point_bending_angle")["bending_angle_2"] == (
        "Bending angle (2, root-mean-square error) [rad]")
    assert rows(occultation.GetLayerByName("occultation_levels")) == []
