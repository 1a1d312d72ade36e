"""Appends files to a PostgreSQL server of its own, on loopback."""
import json
import re
import sqlite3
import subprocess
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from osgeo import gdal, ogr

from docs.pages import blocks, run_script
from support.bufr import message, missing
from support.postgres import running_server
from system.programs import ROOT, SAMPLES, load, output

PAGE = ROOT / "docs/postgis.md"
CORPUS = ROOT.parent / "shared/corpus"
FILES = [SAMPLES / name for name in ("ascat.bufr", "synop.bufr", "temp.bufr", "sigmet.bufr", "iasi.bufr",
                                     "motion_vectors.bufr", "gts_mixed.bufr", "trackob.crex")]


@pytest.fixture(scope="module", autouse=True)
def server():
    with running_server():
        yield


@pytest.fixture
def database():
    output("dropdb", "--if-exists", "obs")
    output("createdb", "obs")
    output("psql", "-Xd", "obs", "-c", "CREATE EXTENSION postgis")


def query(sql, database="obs"):
    return json.loads(output("psql", "-XAtd", database, "-c", f"SELECT coalesce(json_agg(q), '[]') FROM ({sql}) q"))


def append(path):
    """With the function that the manual shows."""
    function = re.search(r"^append\(\) {.*?^}", PAGE.read_text(), re.M | re.S)[0]
    output("bash", "-c", function + '; append "$0"', path)


def append_two_at_once(files):
    """The first two wait at the lock, so both start from an empty database."""
    with ThreadPoolExecutor(2) as pool:
        with subprocess.Popen(["psql", "-XAtd", "obs"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as gate:
            gate.stdin.write(b"SELECT pg_advisory_lock(94);\n")
            gate.stdin.flush()
            gate.stdout.readline()
            jobs = [pool.submit(append, path) for path in files]
            while len(query("SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")) < 2:
                assert not any(job.done() for job in jobs), "an appender did not wait for the lock"
        for job in jobs:
            job.result()


def stored_columns():
    tables = query("SELECT table_name, json_agg(column_name) AS names FROM information_schema.columns "
                   "JOIN pg_tables ON tablename = table_name AND schemaname = table_schema "
                   "WHERE table_schema = 'public' AND table_name <> 'spatial_ref_sys' GROUP BY 1")
    return {table["table_name"]: set(table["names"]) - {"ogc_fid", "wkb_geometry"} for table in tables}


def test_the_documented_commands_work(tmp_path):
    output("dropdb", "--if-exists", "obs")
    run_script("".join(blocks(PAGE)), tmp_path)
    assert query("SELECT count(*) FROM temp") == [{"count": 4}]
    assert query("SELECT count(*) FROM synop", "archive") == [{"count": 26}]


def test_two_appenders_give_the_archives_tables(database, tmp_path):
    append_two_at_once(FILES)
    load(tmp_path / "archive.gpkg", *FILES, "--layers", "relational")
    archive = sqlite3.connect(tmp_path / "archive.gpkg")
    archive.row_factory = sqlite3.Row
    shapes = ogr.Open(str(tmp_path / "archive.gpkg"))
    tables = [name for name, in archive.execute("SELECT table_name FROM metcodes_tables") if name != "grib_fields"]
    assert sorted(stored_columns()) == sorted(tables) and "temp_level" in tables

    def comparable(row):
        return {**row, "fid": None, "ogc_fid": None, "time": row["time"] and datetime.fromisoformat(row["time"])}

    for table in tables:
        order = "message_id, subset" + (", item" if "item" in stored_columns()[table] else "")
        layer = shapes.GetLayer(table)
        expected = [{**row, "geom": row["geom"] and layer.GetFeature(row["fid"])}
                    for row in archive.execute(f"SELECT * FROM {table} ORDER BY {order}")]
        found = query(f"SELECT * FROM {table} ORDER BY {order}")
        for ours, theirs in zip(expected, found, strict=True):
            place, shape = ours.pop("geom"), theirs.pop("wkb_geometry")
            assert comparable(theirs) == pytest.approx(comparable(ours), rel=1e-14), table
            assert (place is None) == (shape is None)
            assert not place or place.geometry().ExportToWkt() == ogr.CreateGeometryFromJson(
                json.dumps(shape)).ExportToWkt()


def test_children_join_their_own_parents_when_files_interleave(database, tmp_path):
    """Each file has one station, so `message` and `subset` are 1 in all of them."""
    stations = range(1, 7)
    for station in stations:
        levels = [field for level in range(station) for field in ((1000 * level, 14), (100 * station + level, 16))]
        (tmp_path / f"{station}.bufr").write_bytes(
            message([1002, 102000, 31001, 7004, 12101], [(station, 10), (station, 8), *levels]))
    append_two_at_once(tmp_path.iterdir())
    parent, child = sorted(stored_columns())
    joined = query(f"SELECT station_number, air_temperature FROM {parent} JOIN {child} USING (message_id, subset) "
                   "ORDER BY 1, item")
    assert [tuple(row.values()) for row in joined] == [
        (station, (100 * station + level) / 100) for station in stations for level in range(station)]


def test_a_new_quality_column_widens_the_table(database, tmp_path):
    (tmp_path / "plain.bufr").write_bytes(message([12101], [(27315, 16)]))
    (tmp_path / "checked.bufr").write_bytes(message([12101, 222000, 31031, 33007], [(28315, 16), (0, 1), (70, 7)]))
    for name in ("plain.bufr", "checked.bufr"):
        append(tmp_path / name)
    (table,) = stored_columns()
    assert query(f"SELECT air_temperature t, air_temperature_percent_confidence c FROM {table} ORDER BY 1") == [
        {"t": 273.15, "c": None}, {"t": 283.15, "c": 70}]


def every_element():
    """Messages that hold each element of each table twice, with a confidence, and how many values each has."""
    scopes = defaultdict(list)
    for line in (ROOT / "tables/bufr/elements.tsv").read_text().splitlines():
        if line.startswith(("#", "031")):
            continue
        descriptor, centre, subcentre, local, master, _, _, _, _, _, width = line.split("\t")[:11]
        if centre != "crex":
            versions = (int(local.split("-")[0]), int(master.split("-")[-1]))
            scopes[255 if centre == "wmo" else int(centre), int(subcentre), *versions].append((descriptor, int(width)))
    for (centre, subcentre, local, master), elements in scopes.items():
        for first in range(0, len(elements), 120):
            descriptors, widths = zip(*elements[first:first + 120] * 2)
            count = len(widths)
            yield 2 * count, message([*descriptors, 222000, 101000 + count, 31031, 101000 + count, 33007],
                                     [*map(missing, widths), (0, count), *[(50, 7)] * count], centre=centre,
                                     subcentre=subcentre, local_version=local, master_version=master)


def check_names(names):
    reserved = {row["word"] for row in query("SELECT word FROM pg_get_keywords() WHERE catcode IN ('R', 'T')")}
    assert "select" in reserved
    assert [name for name in names if name in reserved or not re.fullmatch("[a-z][a-z0-9_]{0,62}", name)] == []
    for name in names:
        sqlite3.connect(":memory:").execute(f"SELECT {name} FROM (SELECT 1 AS {name})")


def check_stored_as_named(files):
    layers = defaultdict(set)
    for path in files:
        dataset = gdal.OpenEx(str(path))
        for layer in map(dataset.GetLayer, range(dataset.GetLayerCount())):
            layers[layer.GetName()] |= {field.name for field in layer.schema}
        output("ogr2ogr", "-append", "-addfields", "-limit", 1, "-lco", "LAUNDER=NO", "PG:dbname=obs", path)
    assert stored_columns() == layers
    check_names({*layers, *(name for names in layers.values() for name in names)})


def test_every_element_of_the_tables_has_a_name_of_its_own_that_needs_no_quotes(database, tmp_path):
    messages = list(every_element())
    assert sum(values for values, _ in messages) > 4 * 3000
    for values, data in messages:
        (tmp_path / "one.bufr").write_bytes(data)
        dataset = gdal.OpenEx(str(tmp_path / "one.bufr"))
        names = {field.name for field in dataset.GetLayer(0).schema} - {"message", "message_id", "subset", "time"}
        assert len(names) == values
    (tmp_path / "all.bufr").write_bytes(b"".join(data for _, data in messages))
    check_stored_as_named([tmp_path / "all.bufr"])


@pytest.mark.skipif(not CORPUS.exists(), reason="there is no ../shared")
def test_the_corpus_keeps_its_names(database, tmp_path):
    files = sorted([*CORPUS.glob("bufr/*"), *CORPUS.glob("templates/*.bufr")])
    (tmp_path / "all.bufr").write_bytes(b"".join(path.read_bytes() for path in files))
    check_stored_as_named([tmp_path / "all.bufr"])
