"""--changed-only and --watch."""
import gzip
import json
import os
import signal
import subprocess
import time
from contextlib import closing, contextmanager
from datetime import datetime

from support.archive import (all_tables, check, connect, counts, execute, feed, file_only, is_database, load,
                             local_report, query, report, run, start, station, values, wait_until, write)


def test_unchanged_files_are_not_read_and_their_faults_not_told_again(archive, tmp_path):
    folder = tmp_path / "feed"
    write(folder / "a", report(280), local_report(1))
    write(folder / "notes", b"no weather")
    write(folder / "cut.gz", gzip.compress(report(281))[:-9])
    load(archive, folder, status=1)
    result = run("load", archive, "feed", "--changed-only", "--json", cwd=tmp_path)
    summary = json.loads(result.stdout)
    assert (result.stderr, counts(summary), summary["unchanged_files"], summary["bytes"]) == ("", (0, 0, 0), 3, 0)

    write(folder / "a", report(280), local_report(1), report(282))
    assert counts(load(archive, folder, "--changed-only")) == (1, 1, 0)
    write(folder / "b", local_report(2))
    assert counts(load(archive, folder, "--changed-only", status=3)) == (0, 0, 1)
    assert counts(load(archive, folder / "a", status=3)) == (0, 2, 1)  # without the option, all is read


def test_a_change_that_keeps_the_size_and_the_date_is_seen(archive, tmp_path):
    source = write(tmp_path / "latest", report(280))
    before = source.stat()
    load(archive, source, "--changed-only")
    os.utime(write(source, report(281)), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert counts(load(archive, source, "--changed-only")) == (1, 0, 0)


def test_files_that_have_left_their_folder_are_forgotten(archive, tmp_path):
    files = [write(tmp_path / name, report(280 + i)) for i, name in enumerate(["in/a", "in/b", "in2/c"])]
    load(archive, *files)
    files[0].unlink()
    load(archive, tmp_path / "in", "--changed-only")
    assert values(archive, "SELECT path FROM metcodes_files ORDER BY 1") == [str(files[1]), str(files[2])]


def test_a_file_at_which_strict_stopped_is_read_again(archive, tmp_path):
    source = write(tmp_path / "in", local_report(1), report())
    load(archive, source, "--strict", status=1)
    assert counts(load(archive, source, "--changed-only")) == (1, 0, 0)


def test_strict_stops_at_a_new_rejection_and_passes_an_old_one(archive, tmp_path):
    source = write(tmp_path / "in", report(280), local_report(1), report(281), local_report(2), report(282))
    assert [counts(load(archive, source, "--strict", "--changed-only", status=status)) for status in (1, 1, 0)] == [
        (1, 0, 1), (1, 1, 1), (1, 2, 0)]


def test_a_part_written_file_that_is_renamed_leaves_no_rejection(archive, tmp_path):
    for length in 20, 50:
        write(tmp_path / "in/x.part", report(280), report(281)[:length])
        load(archive, tmp_path / "in", "--changed-only", status=3)
    write(tmp_path / "in/x.part", report(280), report(281)).rename(tmp_path / "in/x.bufr")
    assert counts(load(archive, tmp_path / "in", "--changed-only")) == (1, 1, 0)
    assert query(archive, "SELECT * FROM metcodes_rejected") == []


@contextmanager
def watching(archive, *arguments):
    watcher = start("load", archive, *arguments, "--watch", stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    try:
        wait_until(lambda: "metcodes_messages" in all_tables(archive))
        yield watcher
    finally:
        watcher.kill()
        watcher.wait()


def wait_for(archive, messages):
    wait_until(lambda: values(archive, "SELECT count(*) FROM metcodes_messages")[0] >= messages)


def test_watching_loads_each_file_when_it_is_complete_and_stops_cleanly(archive, tmp_path):
    folder = write(tmp_path / "in/old", report(270)).parent
    named = write(tmp_path / "elsewhere/named", report(271))
    with watching(archive, folder, named) as watcher:
        wait_for(archive, 2)
        with open(folder / "slow.part", "wb", buffering=0) as slow:
            slow.write(report(272)[:50])
            write(folder / "new/deep/a", report(273))
            write(tmp_path / "outside", report(274)).rename(folder / "moved")
            os.link(write(tmp_path / "outside", report(275)), folder / "linked")
            write(folder / ".hidden", report(300))
            write(tmp_path / "elsewhere/other", report(301))
            write(named, report(276))
            wait_for(archive, 6)
            assert query(archive, "SELECT * FROM metcodes_rejected") == []
            slow.write(report(272)[50:])
        (folder / "slow.part").rename(folder / "slow")
        wait_for(archive, 7)
        load(archive, report(277), "--wait", 30)  # it holds no lock while it waits
        watcher.send_signal(signal.SIGTERM)
        output, errors = watcher.communicate(timeout=60)
    assert (watcher.returncode, output.startswith("Loaded 2 messages")) == (0, True), errors
    assert values(archive, "SELECT count(*) FROM metcodes_messages") == [8]
    assert query(archive, "SELECT * FROM metcodes_rejected") == []
    check(archive)


def test_a_watcher_stopped_in_mid_file_leaves_the_rest_for_the_next_run(archive, tmp_path):
    messages = feed(499) + [report(200 + number / 100) for number in range(12000)]
    source = write(tmp_path / "in", *messages)
    with watching(archive, source) as watcher:
        watcher.send_signal(signal.SIGTERM)
        assert watcher.wait(60) == 0
    load(archive, source, "--changed-only")
    assert run("export", archive).stdout == b"".join(messages)
    check(archive)


def test_a_watcher_heeds_a_prune_whatever_else_it_has_done_since(archive, tmp_path):
    load(archive, write(tmp_path / "in/gone", report(270)), write(tmp_path / "in/old", report(271)))
    with watching(archive, tmp_path / "in"):
        write(tmp_path / "in/a", station(1))  # a new table, whose indexes take a transaction of their own
        wait_for(archive, 3)
        run("prune", archive, "--before", "2020")
        write(tmp_path / "in/b", report(time=datetime(2019, 1, 1)), report(272))
        wait_for(archive, 4)
    assert values(archive, "SELECT count(*) FROM metcodes_messages WHERE last_time < '2020-01-01'") == [0]


def test_a_watcher_stops_also_while_it_waits_for_a_lock(archive, tmp_path):
    with watching(archive, write(tmp_path / "in/a", report(270)).parent) as watcher, closing(connect(archive)) as other:
        wait_for(archive, 1)
        execute(other, "BEGIN; LOCK metcodes_messages IN SHARE MODE" if is_database(archive) else "BEGIN IMMEDIATE")
        write(tmp_path / "in/b", report(271))
        time.sleep(0.3)
        watcher.send_signal(signal.SIGTERM)
        assert watcher.wait(60) == 0
    assert load(archive, tmp_path / "in", "--changed-only")["loaded"] == 1


@file_only
def test_an_archive_that_is_moved_under_a_watcher_keeps_its_messages_and_ends_it(archive, tmp_path):
    write(tmp_path / "in/a", report())
    with watching(archive, tmp_path / "in") as watcher:
        wait_for(archive, 1)
        moved = archive.rename(tmp_path / "last_year.gpkg")
        assert watcher.wait(60) == 1 and "moved" in watcher.stderr.read()
    assert values(moved, "SELECT count(*) FROM metcodes_messages") == [1]


def test_a_link_to_nothing_is_told_once_and_loaded_when_its_file_comes(archive, tmp_path):
    write(tmp_path / "in/a", report(280))
    (tmp_path / "in/b").symlink_to(tmp_path / "elsewhere")
    errors = [run("load", archive, tmp_path / "in", "--changed-only").stderr for _ in range(2)]
    assert "a link to nothing" in errors[0] and errors[1] == ""
    write(tmp_path / "elsewhere", report(281))
    assert counts(load(archive, tmp_path / "in", "--changed-only")) == (1, 0, 0)
