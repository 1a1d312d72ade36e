"""FM 15 and FM 16. The reports are made up; the numbers are regulations, and the values are worked out by hand."""
import pytest

from support.layers import columns, names, pick, rows

HEAD = "METAR EGLL 101220Z "


def metar(wind="24010KT", sky="9999 FEW030", temperatures="12/08", rest="Q1013"):
    return f"{HEAD}{wind} {sky} {temperatures} {rest}="


@pytest.fixture
def read(table):
    """The values of one report, all of whose groups must be understood."""
    def values(report, *keys, layer=""):
        assert table(report, "metar_text", "unparsed") == [None]
        found = table(report, "metar_text" + layer, *keys)
        return found if layer else found[0]
    return values


def test_a_report_is_a_row_with_its_place_and_si_units(opened):
    dataset = opened(metar("24010G25KT"))
    assert dataset.GetDriver().GetDescription() == "METAR"
    assert names(dataset) == ["metar_text" + child for child in (
        "", "_clouds", "_weather", "_runways", "_trends", "_trend_clouds", "_trend_weather")]
    [row] = rows(dataset.GetLayer(0))
    assert row["point"] == pytest.approx((-0.46, 51.47), abs=0.02)
    assert "Heathrow" in row["station_name"]
    expected = {"station_id": "EGLL", "time": "2024/03/10 12:20:00+00", "report_type": "METAR", "wind_direction": 240,
                "wind_speed": pytest.approx(5.14444), "wind_gust": pytest.approx(12.86111), "air_temperature": 285.15,
                "dewpoint_temperature": 281.15, "altimeter_setting": 101300, "sea_level_pressure": None,
                "cloud_base_height": 914.4, "report": metar("24010G25KT")[:-1]}
    assert {key: row[key] for key in expected} == expected


def test_a_metar_is_a_row_of_surface_with_the_same_values(opened):
    text = metar("24010G25KT", "4000 OVC010", rest="A2992 W10/H25 RMK SLP132") + "TAF EGLL 101100Z 1012/1118 24010KT="
    dataset = opened(text)
    [own], [surface] = rows(dataset.GetLayerByName("metar_text")), rows(dataset.GetLayerByName("surface"))
    shared = own.keys() & surface.keys()
    assert {key: own[key] for key in shared} == {key: surface[key] for key in shared}
    assert [key for key in sorted(shared) if own[key] is None] == ["elevation", "shape"]
    assert {key: value for key, value in surface.items() if key not in shared and value is not None} == {
        "template": "metar_text", "platform": "aerodrome", "wind_gust_minutes": 10}
    assert names(opened(text, LAYOUT="STANDARD")) == ["surface"]
    assert rows(dataset.GetLayerByName("upper_air")) == []


@pytest.mark.parametrize("wind, values", [
    ("00000KT", (0, 0, None, 0, None)), ("36005MPS", (360, 5, None, 0, None)),
    ("VRB02KT", (None, 1.029, None, 1, None)),
    ("09036G54KMH", (90, 10, 15, 0, None)), ("270105G130KT", (270, 54.017, 66.878, 0, None)),
    ("140P49MPS", (140, 49, None, 0, "above")), ("/////KT", (None, None, None, 0, None)),
    ("///05MPS", (None, 5, None, 0, None)), ("/////", (None, None, None, 0, None))])
def test_wind_in_each_unit_and_form(read, wind, values):
    assert read(metar(wind), "wind_direction", "wind_speed", "wind_gust", "wind_variable", "wind_speed_bound") == values


def test_the_extremes_of_a_varying_direction(read):
    assert read(metar("02010KT 350V070"), "wind_direction", "wind_direction_from", "wind_direction_to") == (20, 350, 70)


@pytest.mark.parametrize("groups, values", [
    ("0350", (350, None, None, None)), ("9999", (10000, "above", None, None)), ("CAVOK", (10000, "above", None, None)),
    ("4000NDV", (4000, None, None, None)), ("2000 1200NW", (2000, None, 1200, 315)),
    ("6000 2800", (6000, None, 2800, None)),
    ("9999 4000N", (10000, "above", 4000, 360)), ("1400SW 6000N", (1400, None, 1400, 225)), ("////", (None,) * 4),
    ("10SM", (16093.44, None, None, None)), ("1 1/2SM", (2414.016, None, None, None)),
    ("11/2SM", (2414.016, None, None, None)), ("M1/4SM", (402.336, "below", None, None)),
    ("5/16SM", (502.92, None, None, None)), ("P6SM", (9656.064, "above", None, None)),
    ("25KM", (25000, None, None, None))])
def test_visibility_15_6(read, groups, values):
    assert read(metar(sky=groups), "visibility", "visibility_bound", "minimum_visibility",
                "minimum_visibility_direction") == values


def test_runway_visual_range_15_7(read):
    groups = "0400 R09L/0600U R09C/P2000N R09R/M0050D R27/0350V0700 R04/M0600VP6000FT/D R22///// FG VV001"
    assert read(metar(sky=groups), "runway", "visual_range", "visual_range_bound", "min_visual_range",
                "max_visual_range", "max_visual_range_bound", "tendency", layer="_runways") == [
        ("09L", 600, None, None, None, None, "upward"), ("09C", 2000, "above", None, None, None, "no change"),
        ("09R", 50, "below", None, None, None, "downward"), ("27", None, None, 350, 700, None, None),
        ("04", None, None, 182.88, 1828.8, "above", "downward"), ("22", None, None, None, None, None, None)]


def test_unidentified_precipitation_15_8_6_and_15_13_2_1(read):
    report = metar(sky="3000 UP -FZUP SHUP +TSUP NCD", rest="Q1013 REUP REFZUP")
    assert read(report, "weather", "recent_weather") == ("UP -FZUP SHUP +TSUP", "UP FZUP")
    assert read(report, "intensity", "characteristic", "phenomena", "recent", layer="_weather") == [
        ("moderate", None, "UP", 0), ("light", "FZ", "UP", 0), ("moderate", "SH", "UP", 0), ("heavy", "TS", "UP", 0),
        (None, None, "UP", 1), (None, "FZ", "UP", 1)]


def test_everything_that_may_be_in_the_vicinity_15_8_10(read):
    groups = ["VC" + kind for kind in "TS DS SS FG FC SH PO BLDU BLSA BLSN VA".split()]
    assert read(metar(sky=" ".join(["9999", *groups])), "weather", "in_vicinity", "intensity", layer="_weather") == [
        (group, 1, None) for group in groups]


def test_weather_in_words(read):
    assert read(metar(sky="0800 -SHRASN +TSGR BCFG +FC BLSN VCSH //"), "description", layer="_weather") == [
        "light showers of rain and snow", "thunderstorm with heavy hail", "patches of fog", "tornado or waterspout",
        "blowing snow", "showers in the vicinity", "weather not observed"]


@pytest.mark.parametrize("groups, values", [
    ("FEW005 SCT010CB BKN025", ("BKN", None, 152.4, 762, None)), ("OVC000", ("OVC", 100, 0, 0, None)),
    ("NSC", ("NSC", None, None, None, None)), ("NCD", ("NCD", 0, None, None, None)),
    ("SKC", ("SKC", 0, None, None, None)),
    ("VV003", ("VV", None, None, 91.44, 91.44)), ("VV///", ("VV", None, None, None, None)),
    ("BKN/// OVC050", ("OVC", 100, None, None, None)), ("//////CB SCT020", ("SCT", None, 609.6, None, None)),
    ("FEW025CU BKN300CI", ("BKN", None, 762, 9144, None)), ("/////////", (None,) * 5)])
def test_the_sky_15_9(read, groups, values):
    assert read(metar(sky="9999 " + groups), "cloud_amount", "cloud_cover", "cloud_base_height", "ceiling",
                "vertical_visibility") == values


def test_cloud_layers_with_what_an_automatic_station_cannot_tell_15_9_1_6(read):
    assert read(metar(sky="9999 FEW010TCU BKN025/// ///030 //////CB //////TCU"), "item", "cloud_amount", "min_oktas",
                "max_oktas", "cloud_base_height", "cloud_type", layer="_clouds") == [
        (1, "FEW", 1, 2, 304.8, "TCU"), (2, "BKN", 5, 7, 762, None), (3, None, None, None, 914.4, None),
        (4, None, None, None, None, "CB"), (5, None, None, None, None, "TCU")]


@pytest.mark.parametrize("group, values", [("M00/M12", (273.15, 261.15)), ("05/", (278.15, None)),
                                           ("05///", (278.15, None)), ("///M01", (None, 272.15)),
                                           ("/////", (None, None))])
def test_temperatures_15_11(read, group, values):
    assert read(metar(temperatures=group), "air_temperature", "dewpoint_temperature") == values


@pytest.mark.parametrize("groups, pascals", [("Q0995", 99500), ("A2992", pytest.approx(101320.8, abs=0.1)),
                                             ("Q1013 A2992", 101300), ("Q////", None)])
def test_qnh_15_12_2(read, groups, pascals):
    assert read(metar(rest=groups), "altimeter_setting") == pascals


@pytest.mark.parametrize("groups, runways", [("WS R27L", ["27L"]), ("WS ALL RWY", ["ALL"]), ("WS RWY09", ["09"]),
                                             ("WS TKOF RWY09 WS LDG RWY27", ["09", "27"]),
                                             ("WS R04 R22", ["04", "22"])])
def test_wind_shear_15_13_3(read, groups, runways):
    assert read(metar(rest="Q1013 " + groups), "subject", "runway", layer="_runways") == [
        ("wind shear", runway) for runway in runways]


@pytest.mark.parametrize("group, values", [("W15/S2", (288.15, 2, None)), ("WM01/H125", (272.15, None, 12.5)),
                                           ("W///H7", (None, None, 0.7)), ("W08/S/", (281.15, None, None))])
def test_the_sea_15_13_5(read, group, values):
    assert read(metar(rest="Q1013 " + group), "sea_surface_temperature", "sea_state", "wave_height") == values


@pytest.mark.parametrize("group, values", [
    ("R24L/451293", ("24L", 4, 5, 0.012, None, "medium", 0, 0)),
    ("R24451293", ("24", 4, 5, 0.012, None, "medium", 0, 0)),
    ("74799428", ("24R", 7, 9, 0.2, 0.28, None, 0, 0)), ("R88/CLRD//", ("ALL", None, None, None, None, None, 1, 0)),
    ("R14CLRD//", ("14", None, None, None, None, None, 1, 0)),
    ("R06C/CLRD62", ("06C", None, None, None, 0.62, None, 1, 0)),
    ("R99/2/0099", ("99", 2, None, 0, None, "unreliable", 0, 0)),
    ("R14///99//", ("14", None, None, None, None, None, 0, 1)),
    ("SNOCLO", ("ALL", None, None, None, None, None, 0, 1)), ("R/SNOCLO", ("ALL", None, None, None, None, None, 0, 1))])
def test_the_state_of_the_runway_15_13_6(read, group, values):
    assert read(metar(rest="Q1013 " + group), "runway", "deposit", "contamination", "deposit_depth",
                "friction_coefficient", "braking_action", "cleared", "closed", layer="_runways") == [values]


def test_codes_can_be_text(table):
    report = metar(rest="Q1013 W10/S5 R24/451293")
    assert table(report, "metar_text", "sea_state", CODES="TEXT")[0].upper().startswith("ROUGH")
    assert table(report, "metar_text_runways", "deposit", CODES="TEXT")[0].upper() == "DRY SNOW"


@pytest.mark.parametrize("trend, period", [
    ("NOSIG", ("NOSIG", "03/31 23:20", "04/01 01:20")), ("TEMPO 3000", ("TEMPO", "03/31 23:20", "04/01 01:20")),
    ("BECMG TL2400 NSW", ("BECMG", "03/31 23:20", "04/01 00:00")),
    ("BECMG AT0030 NSC", ("BECMG",) + ("04/01 00:30",) * 2),
    ("TEMPO FM2330 TL0100 +RA", ("TEMPO", "03/31 23:30", "04/01 01:00")),
    ("INTER 0000/0200 4000", ("INTER", "04/01 00:00", "04/01 02:00"))])
def test_the_times_of_a_trend_15_14(read, trend, period):
    assert read(f"METAR EGLL 312320Z 24010KT CAVOK 12/08 Q1013 {trend}", "change_indicator", "valid_from", "valid_to",
                layer="_trends") == [period]


def test_a_trend_never_passes_for_the_observation(read, opened):
    report = metar(rest="Q1013 BECMG 30020G35KT 0800 FG BKN002 TEMPO NSW SCT005 OVC010")
    assert read(report, "wind_direction", "wind_gust", "visibility", "weather", "ceiling") == (240, None, 10000, None,
                                                                                               None)
    assert read(report, "cloud_amount", layer="_clouds") == ["FEW"]
    assert read(report, "item", "wind_direction", "visibility", "weather", layer="_trends") == [
        (1, 300, 800, "FG"), (2, None, None, "NSW")]
    assert read(report, "item", "parent_item", "cloud_amount", layer="_trend_clouds") == [
        (1, 1, "BKN"), (2, 2, "SCT"), (3, 2, "OVC")]
    dataset = opened(report)
    relationship = dataset.GetRelationship("metar_text_trend_clouds")
    assert relationship.GetLeftTableName() == "metar_text_trends"
    assert set(relationship.GetRightTableFields()) <= set(columns(dataset.GetLayerByName("metar_text_trend_clouds")))


@pytest.mark.parametrize("rest, values", [
    ("M04/M07 A2984 RMK AO2 SLP119 T10441072", (268.75, 265.95, 101190, None)),
    ("12/08 A2910 RMK SLP856 T0117", (284.85, 281.15, 98560, None)),
    ("M40/M44 A3110 RMK SLP552", (233.15, 229.15, 105520, None)),
    ("12/08 A2820 RMK SLP552", (285.15, 281.15, 95520, None)),
    ("A2992 RMK SLPNO T01170083", (284.85, 281.45, None, None)),
    ("15/12 A2992 RMK T00500022", (288.15, 285.15, None, "T00500022"))])
def test_north_american_remarks(table, rest, values):
    assert table(f"KJFK 101251Z 24010KT 10SM CLR {rest}", "metar_text", "air_temperature", "dewpoint_temperature",
                 "sea_level_pressure", "unparsed") == [values]


def test_remarks_are_kept_as_text_and_not_read_as_groups(read):
    assert read(metar(rest="Q1013 RMK BKN005 TEMPO RA"), "remarks", "ceiling", "weather") == ("BKN005 TEMPO RA", None,
                                                                                              None)


@pytest.mark.parametrize("report, values", [
    ("SPECI COR EGLL 101220Z 24010KT", ("SPECI", 1, 0, 0)), ("KJFK 101251Z COR 24010KT", ("METAR", 1, 0, 0)),
    ("CYYZ 101200Z CCA 24010KT", ("METAR", 1, 0, 0)), ("METAR EGLL 101220Z AUTO 24010KT", ("METAR", 0, 1, 0)),
    ("METAR EGLL 101220Z NIL=", ("METAR", 0, 0, 1))])
def test_cor_auto_and_nil(read, report, values):
    assert read(report, "report_type", "corrected", "automatic", "nil") == values


@pytest.mark.parametrize("good, bad, lost", [
    ("24010KT", "24O10KT", {"wind_direction", "wind_speed"}), ("24010KT", "37010KT", {"wind_direction", "wind_speed"}),
    ("24010KT", "2401 0KT", {"wind_direction", "wind_speed"}), ("4000", "1/0SM", {"visibility"}),
    ("RA", "RX", {"weather"}),
    ("12/08", "12/8", {"air_temperature", "dewpoint_temperature"}), ("Q1013", "Q0013", {"altimeter_setting"}),
    ("Q1013", "Q1013 TEMP0 30020KT 0800 FG OVC001", set()), ("12/08", "12/08 13/09", set())])
def test_a_group_that_is_not_understood_costs_nothing_else(opened, good, bad, lost):
    report = metar(sky="4000 RA BKN030")
    before, after = rows(opened(report + report.replace(good, bad)).GetLayer(0))
    assert after["unparsed"] == bad.removeprefix(good + " ")
    assert {key for key in before if before[key] != after[key]} == lost | {"message", "message_id", "report",
                                                                           "unparsed"}
    assert [after[key] for key in lost] == [None] * len(lost)


def test_a_station_that_is_not_listed_keeps_its_row(opened):
    assert pick(opened(metar().replace("EGLL", "YUDO")).GetLayer(0), "station_id", "point", "air_temperature") == [
        ("YUDO", None, 285.15)]


@pytest.mark.parametrize("trend", ["BECMNG RA BKN005", "2000 RA BKN005", "30020KT RA BKN005"])
def test_a_trend_whose_indicator_is_damaged_is_not_observed(table, trend):
    assert table(metar(rest=trend), "metar_text", "weather", "ceiling", "air_temperature", "unparsed") == [
        (None, None, 285.15, trend)]


def test_a_trends_times_may_stand_apart_but_are_not_days_and_hours(table):
    keys = "metar_text_trends", "valid_from", "valid_to", "visibility"
    assert table(metar(rest="Q1013 BECMG FM 1300 TL 1400 4000"), *keys) == [("03/10 13:00", "03/10 14:00", 4000)]
    assert table(metar(rest="Q1013 TEMPO 1016/1018 4000").replace("1220Z", "1620Z"), *keys) == [(None, None, 4000)]
