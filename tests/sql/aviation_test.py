"""METARs and TAFs in the archive."""
import calendar
import io
import os
import tarfile

from support.archive import (SAMPLES, check, command, contents, counts, differences, load, point, query, run, station,
                             values, write)
from support.bufr import bulletin
from support.reports import report, when

METAR = b"EGLL 101220Z 24010KT 9999 FEW030 12/08 Q1013"
TAF = b"EGLL 101100Z 1012/1118 24010KT 9999 SCT030 TEMPO 1012/1016 4000 SHRA"
MARCH = "--month", "2024-03"
TIMES = "SELECT time FROM metar_text ORDER BY fid"


def test_a_report_is_loaded_once_whichever_bulletin_brought_it(archive):
    first = bulletin("SAUK31 EGRR 101220", b"METAR\r\r\n" + METAR + b"=") + b"TAF AMD\n" + TAF + b"=\n"
    assert counts(load(archive, first, *MARCH)) == (2, 0, 0)
    again = bulletin("SAXX99 KWBC 101300 RRA", b"METAR " + METAR.replace(b" 12/", b"\n   12/") + b"=")
    assert counts(load(archive, again, METAR.lower() + b"\nTAF AMD " + TAF, *MARCH)) == (0, 3, 0)
    assert counts(load(archive, METAR + b"\nMETAR COR " + METAR, "--month", "2024-04")) == (2, 0, 0)
    assert values(archive, TIMES) == ["2024-03-10T12:20:00.000Z"] + ["2024-04-10T12:20:00.000Z"] * 2
    assert query(archive, "SELECT code, table_name, heading, edition FROM metcodes_messages ORDER BY fid")[:2] == [
        ("METAR", "metar_text", "SAUK31 EGRR 101220", None), ("TAF", "taf_text", None, None)]
    check(archive)


def test_text_among_bufr_fills_the_same_surface_table_and_a_damaged_report_costs_only_itself(archive):
    text = bulletin("SAUK31 EGRR 101220", b"EGKK 1O1220Z 24010KT=\r\r\n" + METAR + b"=")
    assert counts(load(archive, station(260), text, station(240), TAF, *MARCH, status=3)) == (4, 0, 1)
    assert query(archive, "SELECT station_id, air_temperature FROM surface WHERE platform = 'aerodrome'") == [
        ("EGLL", 285.15)]
    assert values(archive, "SELECT count(*) FROM surface") == [3]
    assert values(archive, "SELECT valid_to FROM taf_text_periods ORDER BY item") == [
        "2024-03-11T18:00:00.000Z", "2024-03-10T16:00:00.000Z"]
    assert "EGKK 1O1220Z" in values(archive, "SELECT reason FROM metcodes_rejected")[0]
    assert counts(command("retry", archive, status=3)) == (0, 0, 1)
    check(archive)


def test_export_and_rebuild_keep_each_report_in_its_month(archive, new_archive):
    load(archive, SAMPLES / "aviation.txt", SAMPLES / "trackob.crex", SAMPLES / "synop.bufr", *MARCH)
    load(archive, SAMPLES / "aviation.txt", "--month", "2021-12")
    before = contents(archive, leave_out={"fid"})
    command("rebuild", archive)
    assert differences(contents(archive, leave_out={"fid"}), before, "gpkg_contents", "sqlite_sequence") == []
    copy = new_archive()
    result = run("load", copy, "-", input=run("export", archive).stdout)
    assert result.stderr == ""
    for sql in ("SELECT message_id, time, report, report_type FROM metar_text ORDER BY 1",
                "SELECT message_id, item, valid_from, valid_to FROM taf_text_periods ORDER BY 1, 2"):
        assert query(copy, sql) == query(archive, sql) and len(query(copy, sql)) == 14
    assert run("export", archive, "--table", "taf_text", "--to", "2022").stdout.startswith(
        b"2021/12/10 11:00\nTAF\nEINN 101100Z 1012/1112 ")
    command("prune", archive, "--before", "2022")
    assert values(archive, "SELECT DISTINCT substr(CAST(time AS text), 1, 4) FROM metar_text_clouds") == ["2024"]
    check(archive)


def test_with_no_month_it_is_that_of_the_file_or_member_with_a_warning(archive, tmp_path):
    plain = write(tmp_path / "plain.txt", METAR)
    os.utime(plain, (calendar.timegm((2023, 7, 2, 0, 0, 0)),) * 2)
    with tarfile.open(tmp_path / "old.tgz", "w:gz") as packed:
        member = tarfile.TarInfo("member.txt")
        member.size, member.mtime = len(METAR), calendar.timegm((2020, 1, 11, 0, 0, 0))
        packed.addfile(member, io.BytesIO(METAR))
    assert run("load", archive, plain, tmp_path / "old.tgz").stderr.count("name the month with --month") == 2
    assert values(archive, TIMES) == ["2023-06-10T12:20:00.000Z", "2020-01-10T12:20:00.000Z"]
    assert "such as 2024-03" in run("load", archive, plain, "--month", "March", status=2).stderr


def test_prose_in_a_folder_is_not_loaded(archive, tmp_path):
    write(tmp_path / "in/README", b"This folder holds reports such as the following one.\n\nMETAR " + METAR + b"=\n")
    write(tmp_path / "in/taf.txt", TAF)
    assert counts(load(archive, tmp_path / "in", *MARCH)) == (1, 0, 0)


def test_the_layers_can_be_chosen(archive):
    assert set(load(archive, SAMPLES / "aviation.txt", *MARCH, "--layers", "surface,taf_text_periods")["tables"]) == {
        "surface", "taf_text", "taf_text_periods", "taf_text_clouds", "taf_text_weather"}


def test_the_archive_remembers_its_stations(archive, tmp_path):
    def places():
        return [blob and point(blob) for blob in values(archive, "SELECT geom FROM surface ORDER BY station_id")]
    unplaced = report((1001, 6), (1002, 260), *when(), (12101, 280.0))
    load(archive, METAR.replace(b"EGLL", b"YUDO"), *MARCH)
    assert places() == [None]
    stations = write(tmp_path / "list.csv", "station_id;lat;lon\r\nYUDO;52,5;-31\r\n6260;52;5\r\n".encode("utf-16"))
    load(archive, unplaced, "--stations", stations)
    assert places() == [(5, 52), None]
    stations.unlink()
    command("rebuild", archive)
    assert places() == [(5, 52), (-31, 52.5)]
    check(archive)
    assert "list.csv" in run("rebuild", archive, "--stations", stations, status=1).stderr
    command("rebuild", archive, "--stations", "")
    assert places() == [None, None]


def test_a_report_cut_by_a_part_written_file_is_no_row_and_is_forgiven(archive, tmp_path):
    whole = bulletin("SAUK31 EGRR 101220", METAR + b"=\r\r\n" + METAR.replace(b"EGLL", b"EGKK") + b"=")
    for end in b"EGKK 1012", b"EGKK 101220Z 24010KT 9999 FEW":
        load(archive, write(tmp_path / "in.part", whole[:whole.index(end) + len(end)]), *MARCH, status=3)
    assert counts(load(archive, write(tmp_path / "in", whole), *MARCH)) == (1, 1, 0)
    assert values(archive, "SELECT air_temperature FROM metar_text") == [285.15] * 2
    assert query(archive, "SELECT reason FROM metcodes_rejected") == []
