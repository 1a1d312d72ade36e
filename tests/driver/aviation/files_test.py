"""Reports as people have them: how they are found, which month they get, and which files are not ours."""
import calendar
import gzip
import os

import pytest
from osgeo import gdal

from support.aviation import metars
from support.layers import SAMPLES, content, names, pick, rows

A = "EGLL 101220Z 24010KT 9999 FEW030 12/08 Q1013 TEMPO 4000 SHRA"
B = "KJFK 101251Z 18005KT 1 1/2SM BR OVC004 05/04 A2992 RMK AO2 SLP132 T00500039"
C = "EHAM 101225Z VRB02KT CAVOK 10/02 Q1020 NOSIG"
TAF = "EGLL 101100Z 1012/1118 24010KT 9999 SCT030 TEMPO 1012/1016 4000 SHRA"
LINES = f"{A}\n{B}\n{C}\n"


def bulletin(heading, text):
    return f"\x01\r\r\n001\r\r\n{heading}\r\r\n{text}\r\r\n\x03"


def wrapped(report, width, indent=""):
    groups = report.split()
    return f"\n{indent}".join(" ".join(groups[at:at + width]) for at in range(0, len(groups), width))


def without_text(dataset):
    return {name: [{**row, "report": None} for row in found] for name, found in content(dataset).items()}


FORMS = {
    "keywords": f"METAR {A}=\nMETAR {B}=\nMETAR {C}=\n",
    "one line": f"METAR {A}= METAR {B}=METAR {C}=",
    "run together": f"{A} METAR {B} {C}",
    "one keyword": bulletin("SAXX31 EGRR 101300", f"METAR\r\r\n{A}=\r\r\n{B}=\r\r\n{C}="),
    "keyword and time": f"ZCZC 001\nSAXX31 EGRR 101300 RRA\nMETAR 101300Z\n{A}=\n{B}=\n{C}=\nNNNN\n",
    "heading alone": f"000\nSAXX31 EGRR 101300\nMTRXXX\n\x1e{A}\n\x1e{B}\n\x1e{C}",
    "bulletins": "".join(bulletin("SAXX31 EGRR 101300", "METAR " + report) for report in (A, B, C)),
    "among other bulletins": bulletin("SMUK01 EGRR 101200", "AAXX 10124\n03772 41570 72410=")
    + bulletin("SAUK31 EGRR 101220", "NIL=") + bulletin("SAXX31 EGRR 101300", LINES),
    "indented": "\n".join(wrapped(report, 4, "     ") for report in (A, B, C)),
    "wrapped": "\n".join(wrapped(report, 3) for report in (A, B, C)),
    "wrapped with ends": "=\n".join(wrapped("METAR " + report, 2) for report in (A, B, C)),
    "carriage returns": LINES.replace("\n", "\r"),
    "blank lines and tabs": LINES.replace("\n", " \r\n\r\n").replace(" ", "\t"),
    "no-break spaces": LINES.replace(" ", "\u00a0"),
    "lower case": LINES.lower(),
    "title and comments": f"Reports of Sunday\n# from the tower\n{LINES}",
    "date lines": "".join(f"2024/03/10 13:00\n{report}\n\n" for report in (A, B, C)),
    "dates in front": "".join(f"202403101300 METAR {report}=\n" for report in (A, B, C)),
    "fractions of a second": "".join(f"2024-03-10T13:00:00.000Z\n{report}\n" for report in (A, B, C)),
    "AFTN": "".join(f"ZCZC 123\nGG EGZZMXXX\n101302 EGGYYBYA\nSAUK31 EGRR 101300\nMETAR {report}=\nNNNN\n"
                    for report in (A, B, C)),
    "a visibility by itself": LINES.replace(" 4000 ", "\n4000\n"),
    "byte-order mark": LINES.encode("utf-8-sig"),
    "UTF-16": LINES.encode("utf-16"),
    "gzip": gzip.compress(LINES.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows_and_identifiers(opened, warnings, form):
    plain = opened(LINES)
    assert pick(plain.GetLayer(0), "report", "unparsed") == [(A, None), (B, None), (C, None)]
    assert without_text(opened(FORMS[form])) == without_text(plain)
    assert warnings == []


def test_metars_and_tafs_are_told_apart_without_keywords(table):
    text = f"{A}\nTAF\n{wrapped(TAF, 6)}\n{B}\n{TAF}\n"
    assert table(text, "metar_text", "report") == [A, B]
    assert table(text, "taf_text", "report") == [TAF, TAF]


@pytest.mark.parametrize("more", ["WIND THR05 18002KT", "WIND 1200FT 24015KT", "HILL 450M 24015KT", "NEXT 101800Z"])
def test_a_wrapped_remark_is_not_taken_for_a_report(table, warnings, more):
    assert table(bulletin("SAXX31 EGRR 101300", f"{B}\n{more}=\n{C}="), "metar_text", "report") == [f"{B} {more}", C]
    assert warnings == []


@pytest.mark.parametrize("report, lines", [
    ("EGKK 101220Z 24004KT 0100 FG VV001 10/10 Q1018", ["VV001", "10/10"]), (C[:-5] + "BECMG TL1300 0800", ["TL1300"]),
    (B + " TS MOV 270 PRESRR", ["    270", "    PRESRR"])])
def test_a_wrapped_line_of_any_group_goes_on(table, warnings, report, lines):
    text = report
    for start in lines:
        text = text.replace(" " + start.strip(), "\n" + start)
    assert (table(f"{text}\n{A}", "metar_text", "report"), warnings) == ([report, A], [])


def test_a_slip_in_an_indicator_is_no_station_but_one_that_reads_as_weather_is(table):
    text = f"TAF {TAF}\n    BECM 1016/1018 30010KT\nSASA 1012/1112 09005KT 0300 FG\n"
    assert table(text, "taf_text_periods", "station_id", "wind_direction") == [
        ("EGLL", 240), ("EGLL", None), ("EGLL", 300), ("SASA", 90)]


@pytest.mark.parametrize("indicator, amended", [(" AAA", [1, 1]), ("", [1, 0])])
def test_the_first_reports_amendment_holds_for_all_in_an_amended_bulletin(table, indicator, amended):
    text = bulletin("FTUK31 EGRR 101100" + indicator, f"TAF AMD {TAF}=\n{TAF.replace('EGLL', 'EGKK')}=")
    assert table(text, "taf_text", "amended") == amended


def test_australias_words_before_the_keyword_are_passed_over(table, warnings):
    assert table(f"TTF METAR {A}=\nPROV TAF {TAF}=", "metar_text", "station_id") == ["EGLL"]
    assert warnings == []


def test_a_time_without_a_day_is_the_nearest_to_the_heading(table):
    text = bulletin("SAUK31 EGRR 010000", "EGLL 2350Z 24010KT 9999=\nEGKK 0000Z 24010KT 9999=")
    assert table(text, "metar_text", "time", "unparsed") == [("02/29 23:50", None), ("03/01 00:00", None)]


def test_a_bulletin_gives_its_kind_and_time_to_a_report_that_has_none(table):
    assert table(bulletin("SPUK31 EGRR 101220", f"{A}=\nEGKK NIL="), "metar_text", "report_type", "time", "nil") == [
        ("SPECI", "03/10 12:20", 0), ("SPECI", "03/10 12:20", 1)]


@pytest.mark.parametrize("end", ["\n", "=\n"])
@pytest.mark.parametrize("damaged, cause", [
    ("EGKK 1O1220Z 30020KT 0800 FG OVC001", "no day and time"), ("EGKK 102520Z 30020KT 0800 FG", "no day and time"),
    ("1GKK 101220Z 30020KT 0800 FG OVC001", "location indicator"), ("101220Z 30020KT 0800 FG", "location indicator"),
    ("EGKK 10122Z 0300 FG OVC002 10/10 Q1001", "no day and time"), ("EGKK 30020KT 0300 FG 10/10", "no day and time"),
    ("METAR EG", "location indicator"), ("EGKK 1012", "no day and time"), ("X\x07\x7fQ%%", "location indicator"),
    ("EGKK 101220Z 30020KT" + " FG" * 3000, "longer than")], ids=lambda value: value[:14])
def test_a_damaged_report_costs_only_itself(table, warnings, damaged, cause, end):
    assert table(end.join([A, damaged, B, damaged, C]), "metar_text", "report") == [A, B, C]
    assert [cause in warning for warning in warnings] == [True, True]
    assert f"at byte {len(A + end)}:" in warnings[0]


def test_strict_refuses_a_damaged_report(opened):
    with pytest.raises(RuntimeError, match="EGKK 1O1220Z"):
        opened(LINES + "EGKK 1O1220Z 30020KT 0800", STRICT="YES")


def test_an_odd_byte_inside_a_group_makes_no_other_value(table):
    assert table(A.replace("12/08", "1\x0012/08").replace("FEW030", "FEW030\x7f"), "metar_text", "air_temperature",
                 "cloud_base_height", "unparsed") == [(None, 914.4, "1?12/08")]


@pytest.mark.parametrize("text, month, times", [
    ("SAXX31 EGRR 010000\nEGLL 292350Z NIL=\nEGKK 010000Z NIL=", "2024-03", ["02/29 23:50", "03/01 00:00"]),
    ("SAXX31 EGRR 010000\nEGLL 292350Z NIL=", "2024-02", ["02/29 23:50"]),
    ("2024/02/29 23:50\nEGLL 292350Z NIL=\n20240301000200\nEGKK 292350Z NIL=", "2024-03", ["02/29 23:50"] * 2),
    ("2024/02/10 12:20\nEGLL 101220Z NIL=", "2024-03", ["03/10 12:20"]),
    ("2021/07/10 12:20\nEGLL 101220Z NIL=", "2024-03", ["03/10 12:20"]),
    ("2024/01/01 00:02\nEGLL 312350Z NIL=\n2024-05-10T12:00:00Z\nEGLL 101220Z NIL=", None,
     ["2023/12/31 23:50", "05/10 12:20"]),
    ("2024-03-01\nEGLL 010020Z NIL=\nEGLL 200020Z NIL=\nEGLL 292350Z NIL=", None,
     ["03/01 00:20", "03/20 00:20", "03/29 23:50"])])
def test_the_month_is_that_of_the_option_or_else_of_a_date_line(table, warnings, text, month, times):
    assert table(text, "metar_text", "time", MONTH=month) == times
    assert warnings == []


def test_else_it_is_the_latest_before_the_file_was_changed_with_a_warning(table, tmp_path, warnings):
    path = tmp_path / "old.txt"
    path.write_text("".join(f"EGLL {day}1220Z NIL=\n" for day in ("09", "10", "11", "30")))
    os.utime(path, (calendar.timegm((2024, 3, 10, 12, 18, 0)),) * 2)
    assert table(path, "metar_text", "time", MONTH=None) == ["03/09 12:20", "03/10 12:20", "02/11 12:20", "01/30 12:20"]
    assert len(warnings) == 1 and "modification time" in warnings[0] and "MONTH" in warnings[0]


def test_the_same_text_in_another_month_is_another_report(table):
    assert table(A, "metar_text", "message_id") != table(A, "metar_text", "message_id", MONTH="2024-04")


@pytest.mark.parametrize("options, cause", [({"MONTH": "March"}, "such as 2024-03"), ({"MONTH": "2024-13"}, "2024-13"),
                                            ({"MONTH": "2024-04"}, "no day 31"), ({"LAYOUT": "FLAT"}, "STANDARD")])
def test_a_wrong_option_is_named(opened, options, cause):
    with pytest.raises(RuntimeError, match=cause):
        opened(A.replace("101220Z", "311220Z"), **options)


@pytest.mark.parametrize("text, name", [
    ("A METAR is a routine report, and a TAF a forecast.\n", "notes.txt"),
    ("METAR AND TAF ARE CODES OF THE WMO\nTAF MEANS TERMINAL AERODROME FORECAST\n", "notes.txt"),
    (f"Here is what a report from Heathrow looks like:\n\nMETAR {A}=\n\nIt starts with the station.\n", "notes.md"),
    (f"METAR {B}\n\nThis report says that the wind is light, and that there is mist under low cloud.\n", "notes.txt"),
    (f"raw_text,station\n{A},EGLL\n{C},EHAM\n", "table.txt"), (f"metar\n{LINES}", "table.csv"),
    (f'{{"reports": [\n"METAR {A}",\n"METAR {C}"]}}', "reports.json"), ("METAR\n", "word.txt"),
    ("ROOM 101112 12\nDESK 101213 14\n", "numbers.txt")])
def test_other_text_is_not_ours(saved, text, name):
    driver = gdal.IdentifyDriver(saved(text.encode(), name))
    assert driver is None or driver.ShortName != "METAR"


@pytest.mark.parametrize("sample, code", [("synop.bufr", "BUFR"), ("trackob.crex", "CREX")])
def test_text_among_messages_leaves_the_file_theirs_and_opens_with_the_prefix(opened, tmp_path, warnings, sample, code):
    message, path = (SAMPLES / sample).read_bytes(), tmp_path / "feed"
    path.write_bytes(f"METAR {A}".encode() + message + bulletin("SAXX31 EGRR 101300", B + "=").encode()
                     + message[:len(message) // 2] + bulletin("SAXX31 EGRR 101300", C + "=").encode() + message)
    dataset = opened(path, MONTH=None)
    assert dataset.GetDriver().ShortName == code and names(dataset) == names(opened(SAMPLES / sample, MONTH=None))
    assert f"METAR or TAF reports (3); to read those, open METAR:{path}" in warnings[-1]
    assert pick(opened(path, "METAR:").GetLayer(0), "report") == ["METAR " + A, B, C]
    assert pick(opened(path).GetLayerByName("metar_text"), "time", "report") == pick(
        opened(path, "METAR:").GetLayer(0), "time", "report")
    assert opened(SAMPLES / sample).GetLayerByName("metar_text") is None
    asked = gdal.OpenEx(str(path), allowed_drivers=["METAR"], open_options=["MONTH=2024-03"])
    assert asked.GetLayer(0).GetFeatureCount() == 3
    assert f"open {code}:{path}" in warnings[-1]


def test_a_large_file_reads_the_same_in_order_at_random_and_with_a_filter(opened):
    reports = metars(16000)
    text = "\n".join(wrapped(report, 7, " ") for report in reports)
    streamed = opened(text).GetLayerByName("metar_text")
    assert [feature["report"] for feature in streamed] == reports
    layer = opened(text).GetLayer(0)
    assert layer.GetFeatureCount() == len(reports)
    assert [layer.GetFeature(fid)["report"] for fid in (15999, 1, 7000)] == [reports[15998], reports[0], reports[6999]]
    layer.SetSpatialFilterRect(-1, 51, 0, 52)
    assert [row["report"] for row in rows(layer)] == [report for report in reports if "EGLL" in report]
