"""Each released format must open whole. Never write the fixtures again. format_1.gpkg.xz is what version 1.0 made of
made-up messages: those of `messages` below, then the samples trackob.crex and cloud_mask.grib2. format_2.gpkg.xz and
format_2.sql.xz, a dump of PostgreSQL, are what version 1.1 made of the same and of `station(260)`."""
import json
import lzma
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from osgeo import gdal

from support import bufr
from support.archive import (check, command, contents, counts, is_database, load, local_report, point, profile, query,
                             report, run, station, swath, table_folder, table_message, tables, values, write)


def messages():
    return [report(281.5, lon=-3.25, lat=51.5), profile([290, 270, 250]), local_report(77, 12251),
            table_message("PROBE", "K", 1), local_report(123)]


def unpack(name):
    return lzma.decompress(Path(__file__).with_name(name).read_bytes())


@pytest.fixture
def old(tmp_path):
    archive = write(tmp_path / "old.gpkg", unpack("format_1.gpkg.xz"))
    assert values(archive, "SELECT value FROM metcodes_meta WHERE key = 'format_version'") == ["1"]
    return archive


def test_format_1_keeps_its_rows_and_takes_more_in_the_same_tables(old):
    before = tables(old)
    assert counts(load(old, *messages()[:2], report(300), profile([200]))) == (2, 2, 0)
    assert tables(old) == before
    rows = query(old, f"SELECT air_temperature, geom FROM {before[0]} ORDER BY fid")
    assert [(kelvin, point(place)) for kelvin, place in rows] == [(281.5, (-3.25, 51.5)), (300, (10, 50))]
    assert values(old, f"SELECT air_temperature FROM {before[2]} ORDER BY fid") == [290, 270, 250, 200]
    assert values(old, "SELECT count(*) FROM trackob_point") == [12]
    assert values(old, "SELECT parameter FROM grib_fields") == ["Cloud mask"]
    check(old)


def test_a_load_gives_the_domains_of_format_1_their_unused_figure(old):
    domains = values(old, "SELECT DISTINCT constraint_name FROM gpkg_data_column_constraints ORDER BY 1")
    unused = "SELECT constraint_name FROM gpkg_data_column_constraints WHERE value = '-1' ORDER BY 1"
    assert domains and values(old, unused) == []
    assert counts(load(old, report(300))) == (1, 0, 0)
    assert set(values(old, unused)) >= set(domains)
    assert values(old, "SELECT count(*) FROM metcodes_codes WHERE code < 0") == [0]


def test_a_load_mends_the_meanings_that_an_earlier_release_stored(old):
    load(old, bufr.message([20003], [(61, 9)]))
    with closing(sqlite3.connect(old)) as database, database:
        database.execute("UPDATE metcodes_codes SET meaning = 'RAIN' WHERE code_table = 'code_020003'")
        database.execute("UPDATE gpkg_data_column_constraints SET description = 'RAIN' "
                         "WHERE constraint_name = 'code_020003'")
    load(old, bufr.message([20003], [(65, 9)]))
    texts = values(old, "SELECT meaning FROM metcodes_codes WHERE descriptor = 20003 AND code = 65 UNION SELECT "
                        "description FROM gpkg_data_column_constraints "
                        "WHERE constraint_name = 'code_020003' AND value = 65")
    assert texts == ["RAIN, NOT FREEZING, CONTINUOUS; HEAVY AT TIME OF OBSERVATION"]


def test_format_1_gives_its_messages_back(old):
    exported = run("export", old).stdout
    assert [message in exported for message in messages()] == [True, True, False, True, True]
    assert "trackob_point" in json.dumps(json.loads(run("info", old, "--json").stdout))


def test_format_1_retries_what_it_rejected(old, tmp_path):
    run("retry", old, "--tables", table_folder(tmp_path / "tables", "012251,Late,K,0,0,10"))
    assert values(old, f"SELECT late FROM {tables(old)[-1]}") == [77]
    assert values(old, "SELECT count(*) FROM metcodes_rejected") == [0]


def test_reading_format_1_leaves_it_as_it_is(old):
    summary = command("check", old)
    assert (summary["messages"], summary["without_checksum"], command("info", old)["format_version"]) == (6, 6, 1)
    assert old.read_bytes() == unpack("format_1.gpkg.xz")
    query(old, f"DELETE FROM {tables(old)[0]}")
    assert "its first table has 0 rows" in command("check", old, status=1)["faults"][0]


def test_the_upgrade_keeps_every_row_and_fills_the_standard_tables(old, tmp_path):
    before = contents(old)
    assert "upgraded" in run("load", old, "-", input=messages()[0]).stderr
    after = contents(old)
    for table in [*tables(old), "grib_fields", "metcodes_carried_tables", "metcodes_rejected"]:
        assert after[table] == before[table]
    assert (command("info", old)["format_version"], command("info", old)["unfinished"]) == (2, None)

    load(fresh := tmp_path / "fresh.gpkg", run("export", old).stdout)
    sql = "SELECT message_id, station_id, time, sea_surface_temperature, geom FROM surface ORDER BY time"
    assert query(old, sql) == query(fresh, sql) != []
    assert gdal.Open(values(old, "SELECT raster FROM grib_fields")[0]).RasterCount == 1
    assert run("load", old, "-", input=messages()[0]).stderr == ""
    check(old)


def test_a_rebuild_of_format_1_gives_the_rows_of_a_new_load_and_checksums(old, tmp_path):
    load(fresh := tmp_path / "fresh.gpkg", run("export", old).stdout)
    assert command("rebuild", old)["rebuilt"] == 6
    ours, theirs = (contents(each, ["message"], ordered=False) for each in (old, fresh))
    assert sorted(tables(old)) == sorted(tables(fresh))
    assert all(ours[table] == theirs[table] for table in [*tables(fresh), "surface", "grib_fields"])
    assert command("check", old)["without_checksum"] == 0
    check(old)


def test_format_1_is_pruned_and_shrinks(old):
    load(old, swath([(1, 1)] * 60000))
    size = old.stat().st_size
    assert command("prune", old, "--before", "2025")["pruned"] == 7
    assert values(old, "SELECT count(*) FROM trackob_point") == [0] and old.stat().st_size < size / 3
    check(old)


def test_a_users_table_with_a_standard_name_survives_the_upgrade(old):
    query(old, "CREATE TABLE surface AS SELECT 'mine'")
    assert "surface of its own" in run("load", old, "-", input=station(260)).stderr
    assert values(old, "SELECT * FROM surface") == ["mine"]
    assert counts(load(old, station(261))) == (1, 0, 0)


def test_format_2_opens_whole_and_takes_more(archive):
    if is_database(archive):
        query(archive, "CREATE DATABASE restored")
        subprocess.run(["psql", "-Xqv", "ON_ERROR_STOP=1", "restored"], input=unpack("format_2.sql.xz"), check=True)
        archive = "PG:dbname=restored"
    else:
        write(archive, unpack("format_2.gpkg.xz"))
    assert command("check", archive)["messages"] == 7
    exported = run("export", archive).stdout
    assert [message in exported for message in [*messages(), station(260)]] == [True, True, False, True, True, True]
    assert counts(load(archive, station(260), station(260, 290))) == (1, 1, 0)
    assert values(archive, "SELECT air_temperature FROM surface WHERE station_id LIKE '%260' ORDER BY 1") == [280, 290]
    assert command("rebuild", archive)["rebuilt"] == 8
    check(archive)
