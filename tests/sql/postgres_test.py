"""What only a server has: addresses, passwords, rights, and loaders that write at the same moment."""
import os
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from osgeo import ogr

from support import bufr
from support.archive import (QUIET, SAMPLES, check, connect, contents, counts, differences, execute, feed, load,
                             postgres_only, query, report, run, start, station, swath, tables, values, wait_until,
                             write)

pytestmark = postgres_only


def test_a_uri_names_a_database_and_its_password_is_kept_nowhere(server, tmp_path):
    query("PG:dbname=postgres", "CREATE DATABASE by_uri")
    uri = f"postgresql://tester:{server.password}@127.0.0.1:{server.port}/by_uri"
    plain = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    results = [run(*arguments, env=plain, cwd=tmp_path)
               for arguments in (["load", uri, SAMPLES / "cloud_mask.grib2"], ["info", uri], ["check", uri])]
    assert b"PG:dbname=by_uri host=127.0.0.1" in results[1].stdout and not list(tmp_path.iterdir())
    dump = subprocess.run(["pg_dump", "by_uri"], capture_output=True, check=True).stdout
    assert b"message_id=" in dump and server.password not in f"{dump}{[(each.stdout, each.stderr) for each in results]}"


@pytest.mark.parametrize("words", [
    ["PG:dbname=postgres password=s3cr3t"], ["PG:dbname=postgres password='s3 cr3t'"], ["PG:password=s3cr3t sslmod=x"],
    ["PG:password='s3cr3t"], ["PG:dbname=absent", "password=s3cr3t"], ["postgresql://tester:s3cr3t@127.0.0.1/absent"],
    ["postgresql://tester:s3cr3t%zz@127.0.0.1/x"], ["postgresql://tester:a@s3cr3t@127.0.0.1/x"],
    ["postgresql://tester:s3cr3t/a@127.0.0.1/x"], ["postgresql:///x?password=s3cr3t&nonsense=1"],
    ["PG:dbname=absent", "postgresql://tester:s3cr3t@127.0.0.1/x"]])
def test_no_error_shows_a_password(server, words):
    for name in "load", "info":
        result = run(name, *words, *([SAMPLES / "absent", "-"] if name == "load" else []), "--json", input=b"",
                     status=None)
        assert result.returncode != 0 and "cr3t" not in f"{result.stdout}{result.stderr}"


def test_an_owner_without_other_rights_can_keep_an_archive_once_postgis_is_there(server):
    for sql in f"CREATE ROLE keeper LOGIN PASSWORD '{server.password}'", "CREATE DATABASE kept OWNER keeper":
        query("PG:dbname=postgres", sql)
    archive = "PG:dbname=kept user=keeper"
    assert "CREATE EXTENSION postgis" in run("load", archive, "-", input=station(1), status=1).stderr
    query("PG:dbname=kept", "CREATE EXTENSION postgis")
    load(archive, station(1))
    for step in ["rebuild"], ["check"], ["prune", "--before", "2025"]:
        run(*step, archive)


def test_a_reader_without_rights_is_told_so_and_not_of_damage(server):
    for sql in f"CREATE ROLE guest LOGIN PASSWORD '{server.password}'", "CREATE DATABASE guarded":
        query("PG:dbname=postgres", sql)
    load("PG:dbname=guarded", station(1))
    query("PG:dbname=guarded", "GRANT SELECT ON metcodes_meta, metcodes_tables TO guest")
    result = run("check", "PG:dbname=guarded user=guest", status=1)
    assert "permission denied" in result.stderr and "damage" not in f"{result.stdout}{result.stderr}"


def test_postgis_goes_into_public_beside_an_archive_in_another_schema(server):
    query("PG:dbname=postgres", "CREATE DATABASE apart")
    query("PG:dbname=apart", "CREATE SCHEMA obs")
    load("PG:dbname=apart options=-csearch_path=obs,public", station(1))
    assert values("PG:dbname=apart", "SELECT ST_Y(geom) FROM obs.surface") == [50]


def test_a_database_in_latin_1_is_refused_from_the_start(server):
    query("PG:dbname=postgres", "CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0")
    assert "createdb -E UTF8" in run("load", "PG:dbname=latin", "-", input=station(1), status=1).stderr


def test_gdal_reads_its_layers(sample_archive):
    dataset = ogr.Open(sample_archive)
    layer = dataset.GetLayerByName("ascat")
    assert (layer.GetFeatureCount(), layer.GetGeomType()) == (968, ogr.wkbPoint)
    assert layer.GetSpatialRef().GetAuthorityCode(None) == "4326"


def test_two_loaders_write_at_the_same_moment_and_wait_only_for_the_same_message(archive, tmp_path):
    def waiting(kind):
        return values(archive, "SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = ?", kind)[0]

    load(archive, report(280))
    with closing(connect(archive)) as other:
        execute(other, f"BEGIN; LOCK {tables(archive)[0]} IN SHARE MODE")
        first = start("load", archive, write(tmp_path / "a", report(281), report(282)), **QUIET)
        wait_until(lambda: waiting("relation") == 1)
        second = start("load", archive, write(tmp_path / "b", report(283)), **QUIET)
        wait_until(lambda: waiting("relation") == 2)
        third = start("load", archive, write(tmp_path / "c", report(284), report(282), report(281)), **QUIET)
        wait_until(lambda: waiting("transactionid") == 1)
    assert [loader.wait() for loader in (first, second, third)] == [0, 0, 0]
    assert values(archive, f"SELECT air_temperature FROM {tables(archive)[0]} ORDER BY 1") == [280, 281, 282, 283, 284]


def test_many_loaders_with_the_same_messages_in_other_orders_never_deadlock(archive, new_archive, server, tmp_path):
    messages = feed(6000) + [path.read_bytes() for path in SAMPLES.glob("*.bufr")]
    sources = [write(tmp_path / f"in{seed}", *random.Random(seed).sample(messages, len(messages))) for seed in range(6)]
    loaders = [start("load", archive, source, **QUIET) for source in sources]
    assert [loader.wait() for loader in loaders] == [3] * 6
    assert "deadlock" not in server.log()
    load(clean := new_archive(), sources[0], status=3)
    ours, theirs = (contents(each, ["message"], ordered=False) for each in (archive, clean))
    assert differences(ours, theirs, "metcodes_files", "metcodes_messages", "metcodes_rejected") == []
    check(archive)


def test_a_query_that_comes_while_a_month_gets_its_partition_sees_every_row(archive, tmp_path):
    load(archive, swath([(1, 1)] * 900))
    table, = tables(archive)
    with closing(connect(archive)) as other, ThreadPoolExecutor() as pool:
        execute(other, "BEGIN; LOCK metcodes_contents IN SHARE MODE")  # the loader stops just before its commit
        loader = start("load", archive, write(tmp_path / "in", swath([(2, 2)] * 200)), **QUIET)
        wait_until(lambda: values(archive, "SELECT count(*) FROM pg_locks WHERE NOT granted") == [1])
        counted = pool.submit(values, archive, f"SELECT count(*) FROM {table}")
        wait_until(lambda: values(archive, "SELECT count(*) FROM pg_locks WHERE NOT granted") == [2])
        execute(other, "COMMIT")
        assert (counted.result(), loader.wait()) == ([1100], 0)


def test_wait_bounds_the_wait_for_a_lock(archive):
    load(archive, report(280))
    with closing(connect(archive)) as other:
        execute(other, "BEGIN; LOCK metcodes_messages IN SHARE MODE")
        assert "keeps it locked" in load(archive, report(281), "--wait", 0, status=1)["errors"][0]


def test_a_row_too_wide_for_a_page_costs_only_its_message(archive):
    def wide(value):
        return bufr.message([12101] * 1100, [(value, 16)] * 1100)

    assert counts(load(archive, wide(27000), wide(65535), report(), status=3)) == (2, 0, 1)
    assert "8 kB" in values(archive, "SELECT reason FROM metcodes_rejected")[0]
