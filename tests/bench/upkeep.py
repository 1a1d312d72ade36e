"""Measures the `metcodes` command as an operator runs it, and prints tables in Markdown. Times are medians of three."""
import itertools
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from support import bufr  # noqa: E402
from support.archive import (CORPUS, QUIET, SAMPLES, TIME_AND_PLACE, load, query, report, run, start,  # noqa: E402
                             time_and_place, values, write)
from support.postgres import running_server  # noqa: E402

ROWS = 1_000_000
HEADING = "\n| the archive | result |\n| --- | --- |"


def seconds(work, prepare=lambda: None):
    times = []
    for _ in range(3):
        prepare()
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def line(work, result):
    print(f"| {work} | {result} |", flush=True)


def sources():
    if not CORPUS.is_dir():
        return {"ASCAT": SAMPLES / "ascat.bufr", "SYNOP": SAMPLES / "synop.bufr"}
    return {"HIRS": next(CORPUS.glob("bufr/M02-HIRS*")), "SYNOP": CORPUS / "bufr/perf_synop.bufr"}


def distinct_copies(path, copies):
    """Each message is made distinct by the update number, hour and minute in its section 1."""
    data, messages, at = path.read_bytes(), [], 0
    while (at := data.find(b"BUFR", at)) >= 0:
        length = int.from_bytes(data[at + 4:at + 7], "big")
        messages.append(data[at:at + length])
        at += length
    for serial, message in enumerate(map(bytearray, messages * copies)):
        update, minute, hour = (16, 28, 27) if message[7] == 4 else (14, 24, 23)
        message[update], message[minute], message[hour] = serial % 256, serial // 256 % 60, serial // 15360 % 24
        yield bytes(message)


def measure_feed(folder):
    for number in range(20_000):
        write(folder / f"feed/{number // 1000}/{number}.bufr", report(number / 100))
    load(archive := folder / "feed.gpkg", folder / "feed")
    taken = seconds(lambda: run("load", archive, folder / "feed", "--changed-only"))
    line("`--changed-only`, 20,000 unchanged files", f"{taken:.2f} s")

    watcher, delays = start("load", archive, folder / "feed", "--watch", **QUIET), []
    for number in range(21):
        write(folder / f"feed/new{number}", report(300 + number))
        began = time.perf_counter()
        while not query(archive, "SELECT 1 FROM metcodes_messages WHERE fid > ?", 20_000 + number):
            time.sleep(0.002)
        delays.append(time.perf_counter() - began)
    watcher.send_signal(signal.SIGTERM)
    watcher.wait()
    line("`--watch`, from a file's closing to its rows, the slowest of 20", f"{max(delays[1:]):.2f} s")


def measure_templates(folder):
    elements = [(12101, 16), (12103, 16), (13003, 7), (11001, 9), (11002, 12)]
    messages = [bufr.message([*TIME_AND_PLACE, *(code for code, _ in some)],
                             [*time_and_place(), *((1, width) for _, width in some)])
                for some in itertools.product(elements, repeat=5)]
    archive = folder / "templates.gpkg"
    taken = [seconds(lambda: load(archive, *messages[:count]), lambda: archive.unlink(missing_ok=True))
             for count in (500, 1000, 2000)]
    line("500, 1,000 and 2,000 templates", ", ".join(f"{each:.1f}" for each in taken) + " s")


def measure_sizes(folder):
    for path in [next(iter(sources().values())), *CORPUS.glob("bufr/ias1_240.bufr")]:
        source = write(folder / "sized.bufr", *distinct_copies(path, 1))
        ratios = []
        for layers in "none", "relational":
            load(archive := folder / "sized.gpkg", source, "--layers", layers)
            ratios.append(archive.stat().st_size / source.stat().st_size)
            archive.unlink()
        line(f"Size against {path.name[:8]}, with `--layers none` and `relational`",
             "{:.2f} and {:.0f} times".format(*ratios))


def measure_postgres(folder, name, path):
    """The bare COPY reads the archive's own rows from files into plain tables with no index, in one transaction."""
    archive = "PG:dbname=obs"

    def empty():
        for sql in "DROP DATABASE IF EXISTS obs", "CREATE DATABASE obs TEMPLATE gis", "CHECKPOINT":
            query("PG:dbname=postgres", sql)

    def psql(*commands):
        subprocess.run(["psql", "-Xq1v", "ON_ERROR_STOP=1", "obs", *(f"-c{each}" for each in commands)], check=True)

    empty()
    copies = ROWS // load(archive, *distinct_copies(path, 1))["rows"] + 1
    messages = list(distinct_copies(path, 2 * copies))
    half = len(messages) // 2
    first, second = write(folder / "a", *messages[:half]), write(folder / "b", *messages[half:])
    ours = seconds(lambda: load(archive, first), empty)
    tables = ["metcodes_messages", *values(archive, "SELECT table_name FROM metcodes_contents WHERE feature_count > 0")]
    rows = sum(values(archive, f"SELECT count(*) FROM {table}")[0] for table in tables)
    psql(*(f"\\copy (SELECT * FROM {table}) TO {folder}/{table}.copy (FORMAT binary)" for table in tables))

    def plain_tables():
        psql("DROP SCHEMA IF EXISTS bare CASCADE", "CREATE SCHEMA bare",
             *(f"CREATE TABLE bare.{table} (LIKE {table})" for table in tables))
        query(archive, "CHECKPOINT")

    statements = [f"\\copy bare.{table} FROM {folder}/{table}.copy (FORMAT binary)" for table in tables]
    bare = seconds(lambda: psql(*statements), plain_tables)
    query(archive, "CHECKPOINT")
    more = load(archive, second)["seconds"]
    line(f"PostgreSQL, {rows:,} rows of {name}: first load, as many more, bare COPY",
         f"{ours:.1f}, {more:.1f}, {bare:.1f} s: {ours / bare:.1f} and {more / bare:.1f} times")


def files():
    """The part `archive` of the benchmark."""
    print(HEADING)
    with tempfile.TemporaryDirectory() as scratch:
        for measure in measure_feed, measure_templates, measure_sizes:
            measure(Path(scratch))
    return True


def server():
    """The part `postgres`. The server has PostgreSQL's own settings."""
    print(HEADING)
    with tempfile.TemporaryDirectory() as scratch, running_server("-c client_min_messages=warning"):
        query("PG:dbname=postgres", "CREATE DATABASE gis")
        query("PG:dbname=gis", "CREATE EXTENSION postgis")
        for name, path in sources().items():
            measure_postgres(Path(scratch), name, path)
    return True
