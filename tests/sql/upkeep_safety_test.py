"""Kills, failed writes, a server's restart and other processes, during `load`, `prune` and `rebuild`."""
import random
import resource
import subprocess
import time
from contextlib import closing
from datetime import timedelta
from types import SimpleNamespace

import pytest

from support.archive import (QUIET, all_tables, check, command, connect, contents, differences, execute, feed,
                             is_database, load, postgres_only, query, run, start, values, wait_until, write)

BEFORE = "2024-09-15"
STEPS = {"load": ["--changed-only"], "prune": ["--before", BEFORE], "rebuild": ["--layers", "relational,surface"]}
EXTENT = "min_x", "max_x", "min_y", "max_y"


@pytest.fixture(scope="module")
def clean(tmp_path_factory, new_archive):
    """A year's feed in many files, and what each step leaves when the steps run one after another."""
    folder, archive = tmp_path_factory.mktemp("year"), new_archive()
    messages = feed(7000, step=timedelta(hours=1))
    for number in range(0, len(messages), 250):
        write(folder / f"{number:05}", *messages[number:number + 250])
    clean = SimpleNamespace(folder=folder, archive=archive, seconds={}, contents={})
    for step in STEPS:
        clean.seconds[step] = command(*arguments(step, archive, clean), status=None)["seconds"]
        clean.contents[step] = contents(archive, ordered=False)
    return clean


def arguments(step, archive, clean):
    return [step, archive, *([clean.folder] if step == "load" else []), *STEPS[step]]


def prepare(step, archive, clean):
    for earlier in list(STEPS)[:list(STEPS).index(step)]:
        run(*arguments(earlier, archive, clean), status=None)


def finish(step, archive, clean):
    assert run(*arguments(step, archive, clean), status=None).returncode in (0, 3)
    assert differences(contents(archive, ordered=False), clean.contents[step]) == []
    check(archive)


def check_whole_messages(archive):
    if "metcodes_messages" in all_tables(archive):
        run("check", archive)


@pytest.mark.parametrize("step", STEPS)
def test_after_kills_the_same_command_finishes_the_job(archive, clean, step):
    prepare(step, archive, clean)
    chance = random.Random(step)
    for attempt in range(6):
        process = start(*arguments(step, archive, clean), **QUIET)
        time.sleep(chance.uniform(0, clean.seconds[step] * (attempt + 2) / 8))
        process.kill()
        process.wait()
        if attempt % 2:  # otherwise the next run has to recover
            check_whole_messages(archive)
    finish(step, archive, clean)


def fail_writes_after(archive, rows):
    """The server refuses as if its disk were full, once so many more messages have been written or deleted."""
    query(archive, f"""
        DROP SEQUENCE IF EXISTS room; CREATE SEQUENCE room;
        CREATE OR REPLACE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          IF nextval('room') > {rows} THEN RAISE disk_full USING MESSAGE = 'No space left on device'; END IF;
          RETURN NULL; END $$;
        CREATE OR REPLACE TRIGGER fill AFTER INSERT OR UPDATE OR DELETE ON metcodes_messages
          FOR EACH ROW EXECUTE FUNCTION fill()""")


@pytest.mark.parametrize("step", STEPS)
def test_after_failed_writes_the_same_command_finishes_the_job(archive, clean, step, tmp_path):
    load(archive, write(tmp_path / "empty/.none").parent)
    prepare(step, archive, clean)
    for room in 0, 1, 2:
        def limit_files(limit=(40_000, 300_000, 800_000)[room]):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        if is_database(archive):
            fail_writes_after(archive, (0, 500, 1500)[room])
        errors = run(*arguments(step, archive, clean), preexec_fn=limit_files, status=1).stderr
        assert "disk I/O error" in errors or "No space left" in errors
        check_whole_messages(archive)
    if is_database(archive):
        query(archive, "DROP FUNCTION fill CASCADE")
    finish(step, archive, clean)


def test_a_rebuild_resumes_only_with_the_same_layers(archive, clean):
    def stop_half_way():
        query(archive, "UPDATE metcodes_messages SET decoded_by = 'old'")
        process = start("rebuild", archive, "--threads", 1, **QUIET)
        wait_until(lambda: query(archive, "SELECT 1 FROM metcodes_messages WHERE decoded_by != 'old' LIMIT 1"))
        process.kill()
        process.wait()
        return values(archive, "SELECT count(*) FROM metcodes_messages WHERE decoded_by = 'old'")[0]

    prepare("prune", archive, clean)
    total = command("info", archive)["messages"]
    if left := stop_half_way():
        assert command("info", archive)["unfinished"] == "rebuild"
        assert command("rebuild", archive)["rebuilt"] == left < total
    stop_half_way()
    assert command("rebuild", archive, "--layers", "none")["rebuilt"] == total


def test_loads_prunes_and_rebuilds_at_once_equal_a_clean_run(archive, clean):
    load(archive, clean.folder / "00000", "--layers", STEPS["rebuild"][1])
    load(archive, *sorted(clean.folder.iterdir())[::3], status=3)
    runs = [arguments(step, archive, clean) for step in [*STEPS, *STEPS]]
    processes = [start(*each, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) for each in runs]
    run("check", archive)
    for process in processes:
        errors = process.communicate()[1]
        assert process.returncode in (0, 3), errors
    assert differences(contents(archive, EXTENT, ordered=False), contents(clean.archive, EXTENT, ordered=False)) == []
    check(archive)


@postgres_only
@pytest.mark.parametrize("step", STEPS)
def test_after_a_servers_crash_the_same_command_finishes_the_job(archive, clean, server, step, tmp_path):
    load(archive, write(tmp_path / "empty/.none").parent)
    prepare(step, archive, clean)
    with closing(connect(archive)) as other:  # it holds the command up at the end of its first transaction with rows
        execute(other, "BEGIN; LOCK metcodes_contents IN SHARE MODE")
        process = start(*arguments(step, archive, clean), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        wait_until(lambda: query(archive, "SELECT 1 FROM pg_locks WHERE NOT granted"))
        server.crash()
    errors = process.communicate()[1]
    server.start()
    assert process.returncode == 1 and "connection was lost" in errors
    check_whole_messages(archive)
    finish(step, archive, clean)
