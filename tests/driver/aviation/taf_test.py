"""FM 51. The forecasts are made up; the numbers are regulations, and the times are worked out by hand."""
import pytest

from support.layers import names

PERIOD = "taf_text_periods", "change_indicator", "probability", "valid_from", "valid_to"
LEAP = ("TAF EGLL 291700Z 2918/0124 24010KT 9999 SCT030 PROB30 TEMPO 2922/0101 4000 SHRA BKN012CB BECMG 2922/2924 "
        "30015G25KT FM010630 VRB02KT 0400 FG VV001 PROB40 0107/0109 0100 FM011200 18005KT CAVOK "
        "TX12/0114Z TNM02/0106Z=")


def test_each_period_is_a_row_across_the_end_of_a_month(table, opened):
    assert names(opened(LEAP)) == ["taf_text" + child for child in ("", "_periods", "_clouds", "_weather",
                                                                    "_temperatures")]
    assert table(LEAP, *PERIOD, MONTH="2024-02") == [
        ("BASE", None, "02/29 18:00", "03/01 06:30"), ("TEMPO", 30, "02/29 22:00", "03/01 01:00"),
        ("BECMG", None, "02/29 22:00", "03/01 00:00"), ("FM", None, "03/01 06:30", "03/01 12:00"),
        ("PROB", 40, "03/01 07:00", "03/01 09:00"), ("FM", None, "03/01 12:00", "03/02 00:00")]


def test_a_period_has_only_what_it_states_51_1_5(table):
    assert table(LEAP, "taf_text_periods", "wind_direction", "visibility", "weather", "ceiling", MONTH="2024-02") == [
        (240, 10000, None, None), (None, 4000, "SHRA", 365.76), (300, None, None, None), (None, 400, "FG", 30.48),
        (None, 100, None, None), (180, 10000, None, None)]
    assert table(LEAP, "taf_text_clouds", "parent_item", "cloud_amount", "cloud_type", MONTH="2024-02") == [
        (1, "SCT", None), (2, "BKN", "CB")]
    assert table(LEAP, "taf_text_weather", "parent_item", "weather", MONTH="2024-02") == [(2, "SHRA"), (4, "FG")]


def test_the_forecast_has_its_validity_base_and_extremes_51_10(table):
    assert table(LEAP, "taf_text", "time", "valid_from", "valid_to", "wind_direction", "max_temperature",
                 "max_temperature_time", "min_temperature", "min_temperature_time", "unparsed", MONTH="2024-02") == [
        ("02/29 17:00", "02/29 18:00", "03/02 00:00", 240, 285.15, "03/01 14:00", 271.15, "03/01 06:00", None)]


@pytest.mark.parametrize("month, end", [("2024-04", "04/30 01:00"), ("2024-12", "12/30 01:00")])
def test_the_example_of_51_9_2(table, month, end):
    report = "TAF EGLL 291700Z 2918/3024 24010KT 9999 NSC PROB30 TEMPO 2922/3001 3000 RA"
    assert table(report, *PERIOD, MONTH=month)[1] == ("TEMPO", 30, end[:3] + "29 22:00", end)


def test_a_forecast_issued_in_one_year_for_the_next(table):
    assert table("TAF EGLL 312300Z 0100/0206 24010KT 9999 NSC", "taf_text", "time", "valid_from", "valid_to",
                 MONTH="2023-12") == [("2023/12/31 23:00", "01/01 00:00", "01/02 06:00")]


def test_the_old_form_gives_hours_alone(table):
    report = ("TAF EGLL 311700Z 311818 24010KT 9999 SCT030 TEMPO 2124 4000 BECMG 2301 BKN010 PROB30 0006 0800 "
              "FM0930 30010KT 9999 NSC TEMPO 1218 SHRA FM15 VRB02KT CAVOK TX12/14Z TN03/05Z T08/21Z")
    assert table(report, *PERIOD) == [
        ("BASE", None, "03/31 18:00", "04/01 09:30"), ("TEMPO", None, "03/31 21:00", "04/01 00:00"),
        ("BECMG", None, "03/31 23:00", "04/01 01:00"), ("PROB", 30, "04/01 00:00", "04/01 06:00"),
        ("FM", None, "04/01 09:30", "04/01 15:00"), ("TEMPO", None, "04/01 12:00", "04/01 18:00"),
        ("FM", None, "04/01 15:00", "04/01 18:00")]
    assert table(report, "taf_text_temperatures", "indicator", "valid_time", "air_temperature") == [
        ("TX", "04/01 14:00", 285.15), ("TN", "04/01 05:00", 276.15), ("T", "03/31 21:00", 281.15)]


@pytest.mark.parametrize("head", ["TAF EGLL 101224", "EGLL TAF 101224", "EGLL 101224", "TAF EGLL 1012/1024"])
def test_with_no_time_of_issue_the_time_is_the_start(table, head):
    assert table(head + " 24010KT 9999 NSC", "taf_text", "time", "valid_to") == [("03/10 12:00", "03/11 00:00")]


@pytest.mark.parametrize("head, values", [
    ("101100 1012/1024", ("03/10 12:00", 10000, None)), ("101100 101224", ("03/10 12:00", 10000, None)),
    ("101100Z 1200", ("03/10 12:00", 10000, None))])
def test_a_time_of_issue_is_not_the_validity_nor_that_the_visibility(table, head, values):
    assert table(f"TAF EGLL {head} 24010KT 9999 NSC", "taf_text", "time", "valid_from", "visibility", "unparsed") == [
        ("03/10 11:00", *values)]


@pytest.mark.parametrize("report, values, periods", [
    ("TAF AMD EGLL 101500Z 1012/1118 CNL=", (1, 0, 1, 0, "03/10 12:00"), 0),
    ("TAF EGLL 101100Z NIL=", (0, 0, 0, 1, None), 0),
    ("TAF COR EGLL 101100Z 1012/1118 24010KT CAVOK=", (0, 1, 0, 0, "03/10 12:00"), 1),
    ("TAF AMD\nEGLL 101500Z 1015/1118 24010KT CAVOK=", (1, 0, 0, 0, "03/10 15:00"), 1)])
def test_amd_cor_cnl_and_nil(table, report, values, periods):
    assert table(report, "taf_text", "amended", "corrected", "cancelled", "nil", "valid_from", "unparsed") == [
        (*values, None)]
    assert len(table(report, *PERIOD)) == periods


def test_north_american_groups_and_closing_words(table):
    report = "TAF KJFK 101130Z 1012/1118 24010KT P6SM SKC WS015/08035KT QNH2992INS TEMPO 1012/1014 BKN020 AMD 1200"
    assert table(report, "taf_text_periods", "visibility", "wind_shear_height", "wind_shear_direction",
                 "wind_shear_speed", "altimeter_setting") == [
        (9656.064, 457.2, 80, 18.006, pytest.approx(101320.8, abs=0.1)), (None,) * 5]
    assert table(report, "taf_text", "remarks", "unparsed") == [("AMD 1200", None)]


@pytest.mark.parametrize("change, unparsed, second", [
    ("FM106300 30020KT 0800", "FM106300", ("FM", None, None, "03/11 18:00")),
    ("TEMPO 2012/2014 0800", "2012/2014", ("TEMPO", None, None, None)),
    ("TEMPO 1016/1014 0800", "1016/1014", ("TEMPO", None, None, None)),
    ("TEMPO 0800", None, ("TEMPO", None, None, None)),
    ("TEMP0 1012/1014 0800", "TEMP0", (None, None, "03/10 12:00", "03/10 14:00"))])
def test_a_damaged_change_keeps_its_values_apart_and_gets_no_wrong_time(table, change, unparsed, second):
    report = "TAF EGLL 101100Z 1012/1118 24010KT 9999 SCT030 " + change
    assert table(report, *PERIOD)[1] == second
    assert table(report, "taf_text_periods", "visibility") == [10000, 800]
    assert table(report, "taf_text", "unparsed") == [unparsed]


def test_the_groups_of_a_change_with_no_indicator_are_not_the_base_s(table):
    assert table("TAF EGLL 101100Z 1012/1118 24010KT 9999 SCT030 F101500 30020KT RA OVC002", "taf_text", "weather",
                 "ceiling", "unparsed") == [(None, None, "F101500 30020KT RA OVC002")]


BASE = "TAF EGLL 101100Z 1012/1118 24010KT 9999 SCT030 "


@pytest.mark.parametrize("text, indicator, start, end", [
    (BASE + "TEMPO1014/1016", "TEMPO", "03/10 14:00", "03/10 16:00"),
    (BASE + "BECMG FM1400 TL1630", "BECMG", "03/10 14:00", "03/10 16:30"),
    ("TAF EGLL 101221 24010KT 9999 SCT030 GRADU 1215", "GRADU", "03/10 12:00", "03/10 15:00"),
    ("TAF EGLL 102300Z 0009 24010KT 9999 SCT030 TEMPO 0104", "TEMPO", "03/11 01:00", "03/11 04:00"),
    ("TAF AMD EGLL 101330Z 101312 24010KT 9999 SCT030 TEMPO 1216", "TEMPO", "03/10 12:00", "03/10 16:00")])
def test_a_change_in_an_old_or_loose_form_is_a_period(table, text, indicator, start, end):
    text += " 4000 RA="
    assert table(text, *PERIOD)[1:] == [(indicator, None, start, end)]
    assert table(text, "taf_text", "weather", "unparsed") == [(None, None)]


@pytest.mark.parametrize("change", ["TEMP0 1820 RA OVC003", "BECOMG RA OVC003", "XXXXX 4000 RA OVC003"])
def test_what_follows_a_damaged_indicator_is_not_the_period_before(table, change):
    assert table(BASE + change, "taf_text", "weather", "ceiling", "unparsed") == [(None, None, change)]


def test_hour_24_of_a_temperature_ends_the_day(table):
    assert table("TAF EGLL 092300Z 100024 CAVOK TN10/24Z", "taf_text", "min_temperature_time") == ["03/11 00:00"]


def test_canadas_words_cancel_a_forecast(table):
    assert table("TAF AMD CYYZ 101340Z 1013/1118 FCST CNCLD DUE TO LACK OF OBS", "taf_text", "cancelled") == [1]
