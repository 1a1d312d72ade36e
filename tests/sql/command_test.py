"""What the command prints, and its exit status."""
import json
import os
import re
import subprocess

import pytest

from support.archive import (COMMAND, ROOT, all_tables, is_database, load, local_report, profile, report, run, tables,
                             write)


@pytest.mark.parametrize("arguments", [
    [], ["unload"], ["load"], ["load", "a.gpkg"], ["load", "a.gpkg", "-", "--threads", "0"],
    ["load", "a.gpkg", "-", "--wait", "-1"], ["info", "a.gpkg", "--strict"],
    ["export", "a.gpkg", "--from", "yesterday"],
    ["export", "a.gpkg", "--to", "2023-02-29"], ["export", "a.gpkg", "--from", "2024-01-01T12:00+02:00"],
    ["export", "a.gpkg", "--from", "2024", "--to", "2023"], ["export", "a.gpkg", "--rejected", "--table", "synop"],
    ["prune", "a.gpkg"], ["prune", "a.gpkg", "--before", "20"], ["check", "a.gpkg", "input"],
    ["load", "a.gpkg", "-", "--watch"], ["load", "a.gpkg", "-", "--layers", "surfce"],
    ["rebuild", "a.gpkg", "--layers", ""]])
def test_wrong_usage_exits_with_2(tmp_path, arguments):
    result = run(*arguments, status=2, cwd=tmp_path, input=b"")
    assert result.stderr and not result.stdout and not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["load", "info", "export", "retry", "prune", "check", "rebuild"])
def test_help_has_examples_and_the_manuals_have_each_option(command):
    text = run(command, "--help").stdout.decode()
    assert f"Examples:\n  metcodes {command} " in text
    for manual in "sql/metcodes.1", "docs/archive*.md":
        pages = "".join(page.read_text() for page in ROOT.glob(manual))
        documented = re.findall(r"--[a-z-]+", pages.replace("\\-", "-"))
        assert set(re.findall(r"--[a-z-]+", text)) <= set(documented)


def test_in_a_pipe_there_is_only_the_summary(archive):
    result = run("load", archive, "-", input=report() * 2 + profile([280, 270]))
    assert result.stderr == ""
    assert re.fullmatch(
        r"Loaded 2 messages \(4 rows in 3 tables\) from 1 file in [\d.]+ s; 1 duplicate, 0 rejected\.\n",
        result.stdout.decode())
    assert run("load", archive, "-", "--quiet", input=report()).stdout == b""


def on_terminal(stream, *arguments):
    master, slave = os.openpty()
    status = subprocess.run([COMMAND, *arguments], **{stream: slave}).returncode
    os.write(slave, b".")
    text = os.read(master, 4096).decode()
    os.close(slave)
    os.close(master)
    return status, text


def test_a_terminal_gets_progress_with_rate_and_time_left(archive, tmp_path):
    _, text = on_terminal("stderr", "load", archive, write(tmp_path / "in", report()))
    assert re.search(r"\r100% .*B/s +\d+:\d\d left\r +\r", text)


def test_export_keeps_binary_off_a_terminal(archive):
    load(archive, report())
    assert on_terminal("stdout", "export", archive) == (2, ".")


def test_export_fails_when_its_output_does(archive):
    load(archive, report())
    with open("/dev/full", "wb") as full:
        result = subprocess.run([COMMAND, "export", archive], stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1 and "No space left" in result.stderr


def test_the_json_summary_counts_rows_by_table(archive):
    data = report() + profile([280, 270]) + local_report(1)
    summary = load(archive, data, status=3)
    assert summary.pop("seconds") >= 0
    assert summary == {"loaded": 2, "duplicates": 0, "rejected": 1, "rows": 4, "files": 1, "skipped_files": 0,
                       "pruned": 0, "unchanged_files": 0,
                       "tables": dict(zip(tables(archive), [1, 1, 2])), "bytes": len(data), "errors": []}


def test_info_tells_what_the_archive_holds(archive):
    load(archive, profile([280, 270], lon=-5, lat=1), profile([260], lon=7, lat=2), local_report(1), local_report(2),
         status=3)
    parent, child = tables(archive)
    info = json.loads(run("info", archive, "--json").stdout)
    assert (info["format_version"], info["messages"], info["rejected"]) == (2, 2, 2)
    assert is_database(archive) or info["bytes"] == archive.stat().st_size
    entry, = (table for table in info["tables"] if table["name"] == child)
    assert (entry["parent"], entry["rows"], entry["extent"], entry["last_time"]) == (
        parent, 3, [-5, 1, 7, 2], "2024-03-10T12:00:00.000Z")
    text = run("info", archive).stdout.decode()
    assert re.search(rf"^{child} +3  2024-03-10 12:00", text, re.M) and re.search(r"^ +2  .*0 12 250", text, re.M)


@pytest.mark.parametrize("name", ["dbname=obs password=s3cr3t", "mysql://me:s3cr3t@db/obs",
                                  "dbname = obs password = s3cr3t", "postgresql:me:s3cr3t@db", "service=obs"])
def test_an_address_that_lacks_its_prefix_makes_no_file(tmp_path, name):
    errors = run("load", name, "-", input=report(), cwd=tmp_path, status=1).stderr
    assert "PG:" in errors and "s3cr3t" not in errors and not list(tmp_path.iterdir())


def test_a_bad_folder_of_tables_fails_before_the_archive_is_made(archive, tmp_path):
    assert "absent" in run("load", archive, "-", "--tables", tmp_path / "absent", input=report(), status=1).stderr
    assert all_tables(archive) == []
