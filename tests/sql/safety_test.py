"""Crashes, failed writes, other processes and foreign files."""
import fcntl
import os
import random
import re
import resource
import sqlite3
import struct
import subprocess
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from support import bufr
from support.archive import (QUIET, SAMPLES, all_tables, check, contents, counts, differences, feed, file_only, load,
                             profile, query, report, run, start, tables, values, wait_until, write)


@pytest.fixture(scope="module")
def clean(tmp_path_factory, new_archive):
    """A feed, and the archive of one undisturbed load."""
    folder, archive = tmp_path_factory.mktemp("clean"), new_archive()
    messages = feed(8000)
    source = write(folder / "feed.bufr", *messages, *messages[::10])
    seconds = load(archive, source, "--threads", 1, status=3)["seconds"]
    return SimpleNamespace(messages=messages, source=source, archive=archive, seconds=seconds,
                           contents=contents(archive))


def check_whole_messages(archive):
    """Returns how many messages there are."""
    if "metcodes_messages" not in all_tables(archive):
        return 0
    run("check", archive)
    return values(archive, "SELECT count(*) FROM metcodes_messages")[0]


@pytest.mark.parametrize("threads", [2, 7])
def test_threads_give_the_same_archive(archive, clean, threads):
    load(archive, clean.source, "--threads", threads, status=3)
    assert differences(contents(archive), clean.contents) == []


@pytest.mark.parametrize("threads", [1, 3])
def test_a_message_larger_than_the_buffers_is_loaded_once_on_any_threads(archive, threads):
    subsets = 60000
    fields = [*bufr.column(range(subsets), 16), (3, 8), (0, 6), *[(27315, 16), (0, 6)] * 3]
    large = bufr.message([12101, 101000, 31001, 12103], fields, subsets=subsets, compressed=True)
    assert counts(load(archive, large, large, report(), "--threads", threads)) == (2, 1, 0)
    parent, child, _ = tables(archive)
    assert query(archive,
                 f"SELECT subset, round(air_temperature * 100) FROM {parent} ORDER BY fid") == [
        (number + 1, number) for number in range(subsets)]
    assert values(archive, f"SELECT count(*) FROM {child}") == [3 * subsets]
    run("check", archive)


@pytest.mark.parametrize("seed", range(3))
def test_after_kills_at_random_moments_the_same_command_finishes_the_job(archive, clean, seed):
    chance = random.Random(seed)
    for attempt in range(5):
        loader = start("load", archive, clean.source, "--threads", 1 + attempt % 2, **QUIET)
        time.sleep(chance.uniform(0, clean.seconds * (attempt + 1) / 6))
        loader.kill()
        loader.wait()
        if attempt % 2:  # otherwise the next loader has to recover
            check_whole_messages(archive)
    load(archive, clean.source, status=3)
    assert differences(contents(archive), clean.contents) == []


@file_only
def test_after_failed_writes_the_same_command_finishes_the_job(archive, clean):
    for limit in 0, 5000, 100_000, 400_000, 1_500_000, 3_000_000:
        def fill_disk(limit=limit):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        before = check_whole_messages(archive)
        summary = load(archive, clean.source, preexec_fn=fill_disk, status=1)
        assert summary["errors"][0].startswith(f"{archive}: disk I/O error")
        assert check_whole_messages(archive) == before + summary["loaded"]
    load(archive, clean.source, status=3)
    assert differences(contents(archive), clean.contents) == []
    check(archive)


def test_loaders_at_once_all_succeed_and_equal_one_clean_load(archive, tmp_path, clean):
    backwards = write(tmp_path / "backwards", *reversed(clean.messages))
    loaders = [start("load", archive, source, **QUIET) for source in (clean.source, backwards, clean.source)]
    assert [loader.wait() for loader in loaders] == [3, 3, 3]
    of_arrival = "source", "message", "byte_offset"
    ours, theirs = (contents(each, [*of_arrival, "row_checksum"], ordered=False) for each in (archive, clean.archive))
    assert differences(ours, theirs) == ["metcodes_files"]
    check(archive)


def test_loaders_that_race_to_make_the_archive_all_succeed(tmp_path, new_archive):
    sources = [write(tmp_path / f"in{number}", report(280 + number)) for number in range(4)]
    for _ in range(10):
        archive = new_archive()
        loaders = [start("load", archive, source, "--quiet", "--wait", 60) for source in sources]
        assert [loader.wait() for loader in loaders] == [0] * 4
        assert values(archive, f"SELECT count(*) FROM {tables(archive)[0]}") == [4]


def test_a_loader_that_waits_on_a_pipe_lets_another_change_the_tables(archive):
    load(archive, profile([]))
    waiting = start("load", archive, "-", "--quiet", stdin=subprocess.PIPE)
    waiting.stdin.write(report(280) + bytes(300_000))
    waiting.stdin.flush()
    wait_until(lambda: values(archive, "SELECT count(*) FROM metcodes_messages") == [2])
    load(archive, report(281), profile([250]), "--wait", 30)
    waiting.communicate(report(281) + report(282))
    assert waiting.returncode == 0
    assert values(archive, f"SELECT air_temperature FROM {tables(archive)[-1]} ORDER BY 1") == [280, 281, 282]
    check(archive)


def test_a_pipe_that_trickles_does_not_hold_a_transaction_open(archive):
    load(archive, profile([]))
    waiting = start("load", archive, "-", "--quiet", stdin=subprocess.PIPE, bufsize=0)
    waiting.stdin.write(report() + bytes(300_000))

    def trickle_and_look():
        waiting.stdin.write(bytes(1))
        return values(archive, "SELECT count(*) FROM metcodes_messages") == [2]

    wait_until(trickle_and_look)
    waiting.communicate()
    assert waiting.returncode == 0


@file_only
def test_readers_and_the_writer_do_not_block_each_other(archive):
    load(archive, report(280))
    with closing(sqlite3.connect(archive, timeout=0, isolation_level=None)) as other:
        other.execute("BEGIN")
        assert other.execute("SELECT count(*) FROM metcodes_messages").fetchone() == (1,)
        load(archive, report(281), "--wait", 0)
        assert other.execute("SELECT count(*) FROM metcodes_messages").fetchone() == (1,)
        other.execute("COMMIT")

        other.execute("BEGIN EXCLUSIVE")
        assert run("export", archive).stdout == report(280) + report(281)
        assert "keeps it locked" in load(archive, report(282), "--wait", 0, status=1)["errors"][0]


@file_only
def test_no_writer_can_reset_the_log_while_a_checkpoint_runs(archive, tmp_path):
    """The log's index has the write lock in byte 120 and the checkpoint's in 121. The system reports adjacent locks of
    one process as one, so a single look shows whether both are held."""
    load(archive, report())
    sources = [write(tmp_path / f"in{seed}", *feed(4000, seed)) for seed in range(2)]
    holder = subprocess.Popen(["sqlite3", archive], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
    holder.stdin.write(b"SELECT count(*) FROM metcodes_messages;\n")
    holder.stdout.readline()
    starts = set()
    with open(f"{archive}-shm", "r+b") as index:
        for commands in [["load", archive, source] for source in sources], [["rebuild", archive]] * 2:
            writers = [start(*arguments, **QUIET) for arguments in commands]
            while any(writer.poll() is None for writer in writers):
                asked = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, 121, 1, 0)
                kind, _, first, _, _ = struct.unpack("hhqqi4x", fcntl.fcntl(index, fcntl.F_GETLK, asked))
                if kind != fcntl.F_UNLCK:
                    starts.add(first)
    holder.communicate()
    assert starts == {120}


def test_a_copy_made_by_ogr2ogr_is_read_but_never_written(archive, tmp_path):
    load(tmp_path / "real.gpkg", SAMPLES / "synop.bufr")
    subprocess.run(["ogr2ogr", archive, tmp_path / "real.gpkg"], check=True, capture_output=True)
    before = contents(archive)
    for arguments in ["load", archive, SAMPLES / "temp.bufr"], ["rebuild", archive]:
        assert "ogr2ogr" in run(*arguments, status=1).stderr
    assert differences(contents(archive), before) == []
    assert run("export", archive).stdout == run("export", tmp_path / "real.gpkg").stdout


def make_database(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def make_newer(path):
    load(path, report())
    query(path, "UPDATE metcodes_meta SET value = '3' WHERE key = 'format_version'")


@file_only
@pytest.mark.parametrize("make, cause", [
    (lambda path: write(path, report()), "a file of another format"),
    (lambda path: make_database(path, "PRAGMA journal_mode = WAL", "CREATE TABLE t (x)"),
     "another program's SQLite file"),
    (lambda path: make_database(path, "PRAGMA application_id = 0x47504B47", "CREATE TABLE gpkg_contents (x)"),
     "another program's GeoPackage"),
    (make_newer, "version 3, is newer"),
])
def test_a_foreign_or_newer_file_is_refused_untouched(archive, make, cause):
    make(archive)
    before = archive.read_bytes(), archive.stat().st_mtime_ns
    for command in ["load", archive, "-"], ["retry", archive], ["info", archive], ["export", archive]:
        assert cause in run(*command, input=report(281), status=1).stderr
    assert (archive.read_bytes(), archive.stat().st_mtime_ns) == before
    assert list(archive.parent.iterdir()) == [archive]


@pytest.mark.parametrize("command", [["info"], ["export"], ["retry"], ["check"], ["rebuild"],
                                     ["prune", "--before", "2020"]])
def test_only_load_makes_an_archive(archive, command):
    assert re.search("No such file|has no archive", run(*command, archive, status=1).stderr)
    assert all_tables(archive) == []
