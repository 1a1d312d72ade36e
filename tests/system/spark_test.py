"""Runs the manual's Spark job on two workers on loopback, and compares its GeoParquet with an archive."""
import gzip
import json
import os
import re
import sqlite3
import sys
from collections import Counter
from contextlib import closing
from datetime import datetime
from pathlib import Path

import duckdb
import geopandas
import pytest

from docs.pages import blocks, run_script
from support.archive import run
from system.programs import ROOT, SAMPLES, output

PAGE = ROOT / "docs/spark.md"
LAYERS = ["cyclone_tracks", "cyclones", "hazards", "radiances", "satellite_winds", "surface", "upper_air"]
OFFLINE = "import duckdb; duckdb.sql('SET autoinstall_known_extensions = false')\n"


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    """The folder in which the page's commands have run, on the samples and on some untidy files."""
    folder = tmp_path_factory.mktemp("spark")
    (folder / "decode.py").write_text(blocks(PAGE, "python")[0])
    (folder / "feed/again").mkdir(parents=True)
    synop, temp = ((SAMPLES / name).read_bytes() for name in ("synop.bufr", "temp.bufr"))
    (folder / "feed/again/twice.gz").write_bytes(gzip.compress(temp + synop + temp))
    (folder / "feed/again/cut").write_bytes(synop + temp[:100])
    (folder / "feed/notes.txt").write_text("Not weather\n")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if re.match("(PY)?SPARK_|HADOOP_", name)]:
            patch.delenv(name)
        run_script("exec >printed 2>log\n" + blocks(PAGE)[0], folder, SPARK_LOCAL_DIRS=str(folder / "scratch"))
    return folder


@pytest.fixture(scope="module")
def archive(job):
    run("load", job / "obs.gpkg", job / "feed", "--layers", ",".join(LAYERS), status=3)
    with closing(sqlite3.connect(job / "obs.gpkg")) as connection:
        yield connection


def wkb_of(blob):
    """A GeoPackage's geometry without its header, whose flags give the size of its envelope."""
    return blob and blob[8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7]:]


def test_two_workers_run_on_loopback(job):
    assert re.findall(r"Starting Spark worker (\S+):", (job / "log").read_text()) == ["127.0.0.1"] * 2


def test_what_is_left_out_is_named(job):
    problems = [line for line in (job / "printed").read_text().splitlines() if line.startswith("Warning:")]
    assert sorted(Path(re.search(r"/\S*feed/[\w./]+", line)[0]).name for line in problems) == ["cut", "notes.txt"]
    assert sorted(path.name for path in (job / "lake").iterdir()) == LAYERS


@pytest.mark.parametrize("layer", LAYERS)
def test_the_rows_equal_the_archives_and_lie_under_their_day(job, archive, layer):
    stored = archive.execute(f"SELECT * FROM {layer}")
    names = [column[0] for column in stored.description]
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as lake:
        lake.sql("SET TimeZone = 'UTC'")
        written = lake.sql(f"SELECT * REPLACE (ST_AsWKB(geom) AS geom) FROM '{job}/lake/{layer}/*/*.parquet'")
        written = written.to_arrow_table().to_pylist()
    assert written and set(written[0]) == set(names) - {"fid"} | {"day"}
    assert all(row["day"] == (row["time"] and row["time"].date()) for row in written)

    def as_stored(value):
        return f"{value:%Y-%m-%dT%H:%M:%S}.{value.microsecond // 1000:03}Z" if isinstance(value, datetime) else value

    assert Counter(tuple(as_stored(row[name]) for name in names[1:]) for row in written) == Counter(
        tuple(wkb_of(value) if name == "geom" else value for name, value in zip(names[1:], row[1:])) for row in stored)


def test_the_pages_query_finds_the_warmest_station(job, archive):
    warmest, = archive.execute("SELECT station_id FROM surface WHERE time LIKE '2024-03-10%' "
                               "ORDER BY air_temperature DESC").fetchone()
    printed = output(sys.executable, "-c", OFFLINE + blocks(PAGE, "python")[1], cwd=job)
    assert re.search(r"(\S+) │ +[\d.]+ │ POINT", printed)[1] == warmest


def test_geopandas_and_gdal_take_it_for_geoparquet(job, archive):
    count, = archive.execute("SELECT count(*) FROM surface").fetchone()
    frame = geopandas.read_parquet(job / "lake/surface")
    assert (len(frame), frame.crs.name) == (count, "WGS 84 (CRS84)")
    described = json.loads(output("ogrinfo", "-json", "-al", "-so", "PARQUET:lake/surface", cwd=job))
    assert described["layers"][0]["featureCount"] == count
