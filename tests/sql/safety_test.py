"""Crashes, failed writes, other processes and foreign files."""
import random
import resource
import sqlite3
import subprocess
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from support import bufr
from support.archive import (check, contents, counts, feed, load, profile, query, report, run, start, tables, values,
                             write)

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """A feed, and the archive of one undisturbed load."""
    folder = tmp_path_factory.mktemp("clean")
    messages = feed(8000)
    source = write(folder / "feed.bufr", *messages, *messages[::10])
    seconds = load(folder / "clean.gpkg", source, "--threads", 1, status=3)["seconds"]
    return SimpleNamespace(messages=messages, source=source, archive=folder / "clean.gpkg", seconds=seconds,
                           contents=contents(folder / "clean.gpkg"))


def rows_by_message(archive):
    return {(table, *row) for table in tables(archive)
            for row in query(archive, f"SELECT message_id, count(*) FROM {table} GROUP BY 1")}


def check_whole_messages(archive, expected):
    """Returns how many messages there are."""
    assert values(archive, "PRAGMA integrity_check") == ["ok"]
    if not query(archive, "SELECT 1 FROM sqlite_master"):
        return 0
    loaded = set(values(archive, "SELECT message_id FROM metcodes_messages"))
    assert rows_by_message(archive) == {row for row in expected if row[1] in loaded}
    return len(loaded)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("threads", [2, 7])
def test_threads_give_the_same_archive(archive, clean, threads):
    load(archive, clean.source, "--threads", threads, status=3)
    assert contents(archive) == clean.contents


@pytest.mark.parametrize("threads", [1, 3])
def test_a_message_larger_than_the_buffers_is_loaded_once_on_any_threads(archive, threads):
    subsets = 60000
    fields = [*bufr.column(range(subsets), 16), (3, 8), (0, 6), *[(27315, 16), (0, 6)] * 3]
    large = bufr.message([12101, 101000, 31001, 12103], fields, subsets=subsets, compressed=True)
    assert counts(load(archive, large, large, report(), "--threads", threads)) == (2, 1, 0)
    parent, child, _ = tables(archive)
    assert query(archive,
                 f"SELECT count(*), sum(subset = fid AND round(air_temperature * 100) = fid - 1) FROM {parent}") == [
        (subsets, subsets)]
    assert values(archive, f"SELECT count(*) FROM {child}") == [3 * subsets]


@pytest.mark.parametrize("seed", range(3))
def test_after_kills_at_random_moments_the_same_command_finishes_the_job(archive, clean, seed):
    chance, expected = random.Random(seed), rows_by_message(clean.archive)
    for attempt in range(5):
        loader = start("load", archive, clean.source, "--threads", 1 + attempt % 2, **QUIET)
        time.sleep(chance.uniform(0, clean.seconds * (attempt + 1) / 6))
        loader.kill()
        loader.wait()
        if archive.exists() and attempt % 2:  # otherwise the next loader has to recover
            check_whole_messages(archive, expected)
    load(archive, clean.source, status=3)
    assert contents(archive) == clean.contents


def test_after_failed_writes_the_same_command_finishes_the_job(archive, clean):
    expected = rows_by_message(clean.archive)
    for limit in 0, 5000, 100_000, 400_000, 1_500_000, 3_000_000:
        def fill_disk(limit=limit):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        before = check_whole_messages(archive, expected)
        summary = load(archive, clean.source, preexec_fn=fill_disk, status=1)
        assert summary["errors"][0].startswith(f"{archive}: disk I/O error")
        assert check_whole_messages(archive, expected) == before + summary["loaded"]
    load(archive, clean.source, status=3)
    assert contents(archive) == clean.contents
    check(archive)


def test_loaders_at_once_all_succeed_and_equal_one_clean_load(archive, tmp_path, clean):
    backwards = write(tmp_path / "backwards", *reversed(clean.messages))
    loaders = [start("load", archive, source, **QUIET) for source in (clean.source, backwards, clean.source)]
    assert [loader.wait() for loader in loaders] == [3, 3, 3]
    of_arrival = "last_change", "fid", "id", "source", "message", "byte_offset"
    assert contents(archive, of_arrival, ordered=False) == contents(clean.archive, of_arrival, ordered=False)
    check(archive)


def test_loaders_that_race_to_make_the_archive_all_succeed(tmp_path):
    sources = [write(tmp_path / f"in{number}", report(280 + number)) for number in range(4)]
    for attempt in range(10):
        archive = tmp_path / f"{attempt}.gpkg"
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
    assert values(archive, f"SELECT air_temperature FROM {tables(archive)[-1]} ORDER BY fid") == [280, 281, 282]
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


def make_database(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def make_newer(path):
    load(path, report())
    query(path, "UPDATE metcodes_meta SET value = '2' WHERE key = 'format_version'")


@pytest.mark.parametrize("make, cause", [
    (lambda path: write(path, report()), "a file of another format"),
    (lambda path: make_database(path, "PRAGMA journal_mode = WAL", "CREATE TABLE t (x)"),
     "another program's SQLite file"),
    (lambda path: make_database(path, "PRAGMA application_id = 0x47504B47", "CREATE TABLE gpkg_contents (x)"),
     "another program's GeoPackage"),
    (make_newer, "version 2, is newer"),
])
def test_a_foreign_or_newer_file_is_refused_untouched(archive, make, cause):
    make(archive)
    before = archive.read_bytes(), archive.stat().st_mtime_ns
    for command in ["load", archive, "-"], ["retry", archive], ["info", archive], ["export", archive]:
        assert cause in run(*command, input=report(281), status=1).stderr
    assert (archive.read_bytes(), archive.stat().st_mtime_ns) == before
    assert list(archive.parent.iterdir()) == [archive]


@pytest.mark.parametrize("command", ["info", "export", "retry"])
def test_only_load_makes_an_archive(archive, command):
    assert "No such file" in run(command, archive, status=1).stderr
    assert not archive.exists()
