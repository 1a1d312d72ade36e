"""What `load` takes, and how it tells of what it can't."""
import bz2
import gzip
import io
import json
import lzma
import os
import subprocess
import tarfile
from datetime import datetime, timedelta, timezone

import pytest

from support import bufr
from support.archive import (SAMPLES, all_tables, check, counts, load, local_report, point, query, report, run, start,
                             tables, values, write)

PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}
REPORTS = [report(200 + number / 100) for number in range(3000)]


def test_a_message_becomes_a_row_and_a_record(archive, tmp_path):
    message = report(288.15, lon=-3.5, lat=40.25, centre=78, category=1, update=2)
    source = write(tmp_path / "in.bin", bufr.bulletin("ISMD01 EDZW 101200", message))
    assert counts(load(archive, "in.bin", cwd=tmp_path)) == (1, 0, 0)
    table, = tables(archive)
    (*row, place), = query(archive, f"SELECT message, subset, time, air_temperature, geom FROM {table}")
    assert (row, point(place)) == ([1, 1, "2024-03-10T12:00:00.000Z", 288.15], (-3.5, 40.25))
    (arrived, release), = query(archive, "SELECT arrival_time, decoded_by FROM metcodes_messages")
    assert abs(datetime.fromisoformat(arrived) - datetime.now(timezone.utc)) < timedelta(minutes=10)
    assert run("--version").stdout.decode() == f"metcodes {release}\n"
    assert query(archive, "SELECT code, table_name, edition, centre, category, update_sequence, subsets, source, "
                          "byte_offset, length, heading, original FROM metcodes_messages") == [
        ("BUFR", table, 4, 78, 1, 2, 1, str(source), 31, len(message), "ISMD01 EDZW 101200", message)]


def test_a_message_is_loaded_once_whatever_brings_it(archive, tmp_path):
    first = write(tmp_path / "a", bufr.bulletin("ISMD01 EDZW 101200", report()), report())
    second = write(tmp_path / "b", gzip.compress(bufr.bulletin("ISMD02 EGRR 101200 RRA", report())))
    assert counts(load(archive, first, second)) == (1, 2, 0)
    assert counts(load(archive, second)) == (0, 1, 0)
    assert values(archive, f"SELECT count(*) FROM {tables(archive)[0]}") == [1]


def test_a_correction_is_kept_beside_the_message_that_it_corrects(archive):
    load(archive, report(280), bufr.bulletin("ISMD01 EDZW 101200 CCA", report(281, update=1)))
    assert query(archive, f"SELECT air_temperature, update_sequence FROM {tables(archive)[0]} "
                          "JOIN metcodes_messages USING (message_id) ORDER BY 1") == [(280, 0), (281, 1)]


def test_crex_with_other_line_ends_is_the_same_message(archive):
    text = (SAMPLES / "trackob.crex").read_bytes().replace(b"\r", b"")
    assert counts(load(archive, text, text.replace(b"\n", b"\r\r\n"))) == (1, 1, 0)


def test_two_messages_with_one_63_bit_id_are_both_kept_apart(archive):
    load(archive, report(280))
    taken, = values(archive, "SELECT message_id FROM metcodes_messages")
    query(archive, "UPDATE metcodes_messages SET hash = 'that of another message'")
    assert counts(load(archive, report(280))) == (1, 0, 0)
    assert counts(load(archive, report(280))) == (0, 1, 0)
    assert values(archive, f"SELECT message_id FROM {tables(archive)[0]} ORDER BY fid") == [taken, taken + 1]


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize("piped", [False, True])
def test_joined_compressed_streams_are_told_by_their_content(archive, tmp_path, packer, piped):
    plain = b"".join(REPORTS)
    data = PACKERS[packer](plain[:1001]) + bytes(4) + PACKERS[packer](plain[1001:]) + bytes(512)
    load(archive, data if piped else write(tmp_path / "data.bufr", data))
    assert run("export", archive).stdout == plain


@pytest.mark.parametrize("packer", ["gzip", "xz"])
def test_a_cut_compressed_file_fails_and_keeps_the_messages_before_the_cut(archive, tmp_path, packer):
    data = PACKERS[packer](b"".join(REPORTS))
    summary = load(archive, write(tmp_path / "cut", data[:len(data) // 2]), status=1)
    assert summary["errors"] == [f"{tmp_path}/cut: its compressed data is cut short"]
    assert summary["loaded"] > 1000
    assert run("export", archive).stdout == b"".join(REPORTS[:summary["loaded"]])


def test_nothing_is_loaded_from_a_stream_that_fails_its_checksum(archive, tmp_path):
    wrong = gzip.compress(report(281) + report(282), compresslevel=0).replace(report(281), report(399))
    summary = load(archive, write(tmp_path / "bad.gz", gzip.compress(report(280)), wrong), status=1)
    assert "damaged" in summary["errors"][0]
    assert run("export", archive).stdout == report(280)


def test_a_compressed_tar_file_is_read(archive, tmp_path):
    with tarfile.open(tmp_path / "day.tgz", "w:gz") as tar:
        member = tarfile.TarInfo("one.bufr")
        member.size = len(report())
        tar.addfile(member, io.BytesIO(report()))
    assert counts(load(archive, tmp_path / "day.tgz")) == (1, 0, 0)


def test_a_folder_is_read_by_name_at_any_depth_without_what_is_no_feed(tmp_path):
    write(tmp_path / "b/deep/er/x", report(281))
    write(tmp_path / "a", report(280))
    write(tmp_path / "b/.growing", report(282))
    write(tmp_path / "notes.txt", b"This folder holds BUFR files.\n")
    write(tmp_path / "empty")
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "b/loop").symlink_to(tmp_path)
    load(tmp_path / "other.gpkg", report(283))
    for expected in (2, 0, 0), (0, 2, 0):
        summary = load(tmp_path / "own.gpkg", tmp_path)
        assert (counts(summary), summary["files"], summary["skipped_files"]) == (expected, 2, 3)
    assert run("export", tmp_path / "own.gpkg").stdout == report(280) + report(281)


def test_codes_may_be_mixed_in_one_stream(archive):
    load(archive, *((SAMPLES / name).read_bytes() for name in ("trackob.crex", "cloud_mask.grib2", "synop.bufr")))
    assert values(archive, "SELECT code FROM metcodes_messages ORDER BY fid") == ["CREX", "GRIB2", "BUFR"]


@pytest.mark.parametrize("content", [b"", b"Not weather at all\n"])
def test_a_named_file_without_messages_fails_and_costs_no_other(archive, tmp_path, content):
    result = run("load", archive, write(tmp_path / "bad", content), tmp_path / "absent",
                 write(tmp_path / "good", report()),
                 status=1)
    assert "bad: no BUFR, CREX or GRIB message was found" in result.stderr
    assert "absent: No such file" in result.stderr
    assert run("export", archive).stdout == report()


def test_a_mistyped_input_makes_no_archive(archive, tmp_path):
    run("load", archive, tmp_path / "absent", status=1)
    assert all_tables(archive) == []


def test_a_cut_message_is_rejected_and_the_one_inside_its_length_is_loaded(archive, tmp_path):
    cut = report(281)[:50]
    source = write(tmp_path / "in", report(280), cut, report(282))
    result = run("load", archive, source, status=3)
    assert f"{source}: BUFR message at byte {len(report())}: it is cut short" in result.stderr
    assert query(archive,
                 "SELECT original, source, byte_offset FROM metcodes_rejected") == [(cut, str(source), len(report()))]
    assert run("export", archive).stdout == report(280) + report(282)


def test_a_file_that_was_still_growing_leaves_no_rejection(archive, tmp_path):
    load(archive, write(tmp_path / "in", report(280), report(281)[:50]), status=3)
    assert counts(load(archive, write(tmp_path / "in", report(280), report(281)))) == (1, 1, 0)
    assert query(archive, "SELECT * FROM metcodes_rejected") == []


def test_the_start_of_a_message_goes_also_if_the_whole_is_a_duplicate_or_is_rejected(archive, tmp_path):
    load(archive, write(tmp_path / "a", report()[:50]), write(tmp_path / "b", local_report(1)[:50]), report(), status=3)
    load(archive, write(tmp_path / "a", report()), write(tmp_path / "b", local_report(1)), status=3)
    assert values(archive, "SELECT original FROM metcodes_rejected") == [local_report(1)]


def test_a_cut_message_stays_rejected_when_another_takes_its_place(archive, tmp_path):
    load(archive, write(tmp_path / "in", local_report(1)[:50]), status=3)
    load(archive, write(tmp_path / "in", report()))
    assert values(archive, "SELECT original FROM metcodes_rejected") == [local_report(1)[:50]]


def test_a_file_that_leaves_its_folder_during_the_load_is_no_failure(archive, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    passing = write(tmp_path / "feed/passing", report(281))
    loader = start("load", archive, tmp_path / "pipe", tmp_path / "feed", "--json", stdout=subprocess.PIPE)
    with open(tmp_path / "pipe", "wb") as pipe:  # it opens once the folder has been listed
        passing.unlink()
        pipe.write(report(280))
    summary = json.loads(loader.communicate()[0])
    assert (loader.returncode, summary["loaded"], summary["skipped_files"]) == (0, 1, 1)


def test_many_rejections_are_summed_up(archive):
    result = run("load", archive, "-", input=b"".join(map(local_report, range(40))), status=3)
    lines = result.stderr.splitlines()
    assert len(lines) == 6 and "35 more" in lines[-1]
    assert "standard input: message 1 at byte 0" in lines[0] and "0 12 250" in lines[0]
    assert values(archive, "SELECT count(*) FROM metcodes_rejected") == [40]


@pytest.mark.parametrize("threads", [1, 3])
def test_strict_stops_at_the_first_bad_message_on_any_threads(archive, threads):
    summary = load(archive, *REPORTS[:700], local_report(1), *REPORTS[700:], "--strict", "--threads", threads, status=1)
    assert counts(summary) == (700, 0, 1) and "message 701" in summary["errors"][0]
    assert run("export", archive).stdout == b"".join(REPORTS[:700])
    check(archive)


def test_a_message_over_a_limit_is_rejected_until_the_limit_is_raised(archive):
    result = run("load", archive, SAMPLES / "ascat.bufr", env={**os.environ, "METCODES_MAX_VALUES": "100"}, status=3)
    assert "METCODES_MAX_VALUES" in result.stderr
    run("retry", archive)
    assert values(archive, "SELECT count(*) FROM ascat") == [968]


def test_odd_names_of_files_stay_text(tmp_path):
    archive = tmp_path / "file:a b?mode=ro#%41'.gpkg"
    names = ["x'); DROP TABLE metcodes_messages; --", 'météo "1".BUFR', os.fsdecode(b"m\xe9t\xe9o")]
    load(archive.name, *(write(tmp_path / name, report(280 + i)) for i, name in enumerate(names)), cwd=tmp_path)
    assert values(archive, "SELECT source FROM metcodes_messages ORDER BY fid") == [
        f"{tmp_path}/{name}" for name in (*names[:2], "météo")]
