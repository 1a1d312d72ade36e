"""The archive's tables: how they grow, what describes them, and how queries find their rows."""
import itertools
import json
import random
import os
import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime
from xml.etree import ElementTree

import pytest

from support import bufr
from support.archive import (SAMPLES, TIME_AND_PLACE, check, command, file_only, is_database, load, local_report, point,
                             profile, query, report, run, station, swath, table_folder, table_message, tables,
                             time_and_place, values, write)


def with_confidence(kelvin, per_cent):
    """The template of `report`, then a bit-map that marks its last element."""
    return bufr.message([*TIME_AND_PLACE, 12101, 222000, 101008, 31031, 1031, 1032, 33007],
                        [*time_and_place(), (kelvin * 100, 16), (0b11111110, 8), (98, 16), (1, 8), (per_cent, 7)])


def plan(archive, sql):
    return [row[3] for row in query(archive, "EXPLAIN QUERY PLAN " + sql)]


def style(archive, table):
    text, = values(archive, "SELECT CAST(styleQML AS TEXT) FROM layer_styles WHERE f_table_name = ? AND useAsDefault",
                   table)
    return ElementTree.fromstring(text)


def aliases(archive, table):
    return {alias.get("field"): alias.get("name") for alias in style(archive, table).iter("alias")}


@file_only
def test_the_samples_make_a_valid_geopackage(sample_archive):
    check(sample_archive)
    assert values(sample_archive, "SELECT count(time) FROM ascat WHERE geom NOTNULL") == [968]


@file_only
def test_gdal_opens_it_without_the_plugin(sample_archive):
    result = subprocess.run(["ogrinfo", "-ro", "-so", sample_archive, "ascat", "synop"], capture_output=True, text=True,
                            env={**os.environ, "GDAL_DRIVER_PATH": "disable"}, check=True)
    assert result.stderr == ""
    for text in "Feature Count: 968", "time: DateTime", 'ID["EPSG",4326]', "domain name=code_020003":
        assert text in result.stdout


def test_a_new_quality_column_widens_a_table_and_keeps_its_rows(archive):
    load(archive, report(280))
    load(archive, with_confidence(281, 70), report(282))
    table, = tables(archive)
    assert query(archive, f"SELECT air_temperature, air_temperature_percent_confidence FROM {table} ORDER BY fid") == [
        (280, None), (281, 70), (282, None)]
    assert query(archive, "SELECT descriptor, unit, qualifies FROM metcodes_columns "
                          "WHERE column_name = 'air_temperature_percent_confidence'") == [(33007, "%",
                                                                                           "air_temperature")]
    assert "air_temperature_percent_confidence" in aliases(archive, table)
    check(archive)


@pytest.mark.parametrize("same_run", [False, True])
def test_another_type_under_one_name_gets_a_column_of_its_own(archive, same_run):
    tenths, whole = table_message("PROBE", "K", 1), table_message("PROBE", "K", 0)
    if not same_run:
        load(archive, tenths, local_report(456))
    assert "probe_012250" in run("load", archive, "-",
                                 input=tenths + local_report(456) + whole + local_report(1)).stderr
    load(archive, whole, local_report(2), tenths, local_report(789))  # this run meets them the other way round
    assert query(archive, f"SELECT probe, probe_012250 FROM {tables(archive)[-1]} ORDER BY fid") == [
        (45.6, None), (None, 1), (None, 2), (78.9, None)]


def test_another_unit_under_one_name_gets_a_column_and_quality_columns_of_its_own(archive, tmp_path):
    load(archive, with_confidence(280, 70))
    folder = table_folder(tmp_path / "t", "012101,Air temperature,Cel,1,0,16")
    load(archive, with_confidence(7, 80), "--tables", folder)
    columns = query(archive,
                    "SELECT column_name, unit FROM metcodes_columns WHERE column_name LIKE 'air%' ORDER BY fid")
    assert columns == [("air_temperature", "K"), ("air_temperature_percent_confidence", "%"),
                       ("air_temperature_012101", "Cel"), ("air_temperature_012101_percent_confidence", "%")]
    assert query(archive, f"SELECT {','.join(dict(columns))} FROM {tables(archive)[0]} ORDER BY fid") == [
        (280, 70, None, None), (None, None, 70, 80)]


def test_a_column_that_a_user_added_is_left_alone(archive):
    load(archive, report(280))
    table, = tables(archive)
    query(archive, f"ALTER TABLE {table} ADD COLUMN Air_Temperature_Percent_Confidence INTEGER")
    load(archive, with_confidence(281, 70))
    assert query(archive, "SELECT air_temperature_percent_confidence, air_temperature_percent_confidence_033007 "
                          f"FROM {table} WHERE air_temperature = 281") == [(None, 70)]


@file_only
def test_a_full_table_rejects_only_the_messages_that_need_more_columns(archive):
    load(archive, report(280))
    table, = tables(archive)
    definition, = values(archive, "SELECT sql FROM sqlite_master WHERE name = ?", table)
    room = 2000 - len(query(archive, f"PRAGMA table_info({table})"))
    with closing(sqlite3.connect(archive)) as connection, connection:  # quicker than ALTER TABLE for each
        connection.execute("PRAGMA writable_schema = ON")
        connection.execute("UPDATE sqlite_master SET sql = ? WHERE name = ?",
                           (definition[:-1] + "".join(f", extra_{i} REAL" for i in range(room)) + ")", table))
    load(archive, with_confidence(281, 70), report(282), status=3)
    assert "2000 columns" in values(archive, "SELECT reason FROM metcodes_rejected")[0]
    assert values(archive, f"SELECT air_temperature FROM {table} ORDER BY fid") == [280, 282]


def test_a_dropped_table_is_made_again(archive):
    load(archive, report(280))
    table, = tables(archive)
    query(archive, f"DROP TABLE {table}")
    load(archive, report(281))
    assert values(archive, f"SELECT air_temperature FROM {table}") == [281]
    run("check", archive, "--repair")
    assert values(archive, f"SELECT air_temperature FROM {table} ORDER BY 1") == [280, 281]
    check(archive)


def test_a_table_of_the_users_is_never_written_to(archive, tmp_path):
    load(tmp_path / "other.gpkg", report())
    table, = tables(tmp_path / "other.gpkg")
    load(archive, profile([]))
    query(archive, f"CREATE TABLE {table} (note TEXT)")
    assert "did not make" in load(archive, report(), status=1)["errors"][0]
    query(archive, f"INSERT INTO {table} VALUES ('mine')")
    assert query(archive, f"SELECT * FROM {table}") == [("mine",)]


def test_names_from_a_users_table_stay_text(archive, tmp_path):
    name = "x'); DROP TABLE metcodes_meta; -- <b>&"
    load(archive, local_report(5), "--tables", table_folder(tmp_path / "t", f'012250,"{name}","a""b",0,0,10'))
    (column, title, unit), = query(archive,
                                   "SELECT column_name, title, unit FROM metcodes_columns WHERE descriptor = 12250")
    table, = tables(archive)
    assert (title.lower(), unit) == (name.lower(), 'a"b')
    assert values(archive, f"SELECT {column} FROM {table}") == [5]
    assert aliases(archive, table)[column] == f"{title} [{unit}]"
    check(archive)


@file_only
def test_columns_carry_their_names_and_units(sample_archive):
    assert query(sample_archive, "SELECT descriptor, unit, name LIKE '%temperature [K]' FROM metcodes_columns "
                                 "JOIN gpkg_data_columns USING (table_name, column_name) "
                                 "WHERE table_name = 'synop' AND column_name = 'air_temperature'") == [
        (12101, "K", 1)]


def test_codes_and_flags_join_to_their_meanings(sample_archive):
    meaning, = values(sample_archive, """
        SELECT DISTINCT lower(meaning) FROM synop, metcodes_columns JOIN metcodes_codes USING (code_table)
        WHERE table_name = 'synop' AND column_name = 'present_weather' AND code = present_weather AND code = 61""")
    assert "rain" in meaning
    # Bit 2 of the 18 of flag table 0 08 042.
    assert query(sample_archive, "SELECT bit, lower(meaning) FROM metcodes_codes WHERE descriptor = 8042 "
                                 "AND code & 65536 != 0") == [(2, "standard level")]


def test_a_local_descriptor_that_two_versions_give_to_different_elements_keeps_its_meanings_apart(archive):
    load(archive, local_report(1, 25192, 4, centre=98, local_version=2),
         local_report(1, 25192, 2, centre=98, local_version=4))
    assert query(archive, "SELECT column_name, lower(meaning) FROM metcodes_columns c JOIN metcodes_codes "
                          "USING (code_table) WHERE c.descriptor = 25192 AND code = 1 ORDER BY 1") == [
        ("confidence_flag", "invalid"), ("pressure_code", "station pressure")]


def test_the_default_style_hands_time_to_qgis(sample_archive):
    for table in "ascat", "grib_fields":
        temporal = style(sample_archive, table).find("temporal")
        assert (temporal.get("enabled"), temporal.get("mode"), temporal.get("startField")) == ("1", "1", "time")


def test_widening_keeps_a_style_that_a_user_saved(archive):
    load(archive, report(280))
    query(archive, "UPDATE layer_styles SET styleQML = '<qgis>mine</qgis>'")
    load(archive, with_confidence(281, 70))
    assert style(archive, tables(archive)[0]).text == "mine"


@file_only
def test_queries_by_time_and_from_parent_to_child_use_indexes(sample_archive):
    family = query(sample_archive, "SELECT table_name, parent FROM metcodes_tables")
    assert any(parent for _, parent in family)
    for table, parent in family:
        step, = plan(sample_archive, f"SELECT * FROM {table} WHERE time >= '2024-03-10' AND time < '2024-03-11'")
        if table == "temp_level" or not parent:  # a sonde's levels have times of their own
            assert step.startswith(f"SEARCH {table} USING INDEX") and "time>? AND time<?" in step
        elif parent == "atovs_amsu_a":  # channels have not, and are found through their field of view
            assert step == f"SCAN {table}"
        if parent:
            steps = plan(sample_archive,
                         f"SELECT * FROM {parent} p JOIN {table} c USING (message_id, subset) WHERE p.fid = 1")
            assert steps[1].startswith("SEARCH c USING INDEX") and "(message_id=? AND subset=?)" in steps[1]


def test_a_stations_history_is_one_indexed_query_over_all_templates(archive):
    other_template = bufr.message([1001, 1002, *TIME_AND_PLACE, 13003, 12101],
                                  [(6, 7), (260, 10), *time_and_place(datetime(2025, 1, 1)), (80, 7), (27500, 16)])
    load(archive, other_template, *(station(number) for number in range(900)))
    sql = "SELECT time, air_temperature FROM surface WHERE station_id = '0-20000-0-06260' ORDER BY time"
    assert query(archive, sql) == [("2024-03-10T12:00:00.000Z", 280), ("2025-01-01T00:00:00.000Z", 275)]
    if is_database(archive):
        assert "_station_id_time_idx" in str(query(archive, "SET enable_seqscan = off; EXPLAIN " + sql))
    else:
        assert plan(archive, sql) == ["SEARCH surface USING INDEX idx_surface_station (station_id=?)"]
    assert style(archive, "surface").find("renderer-v2") is not None


def test_a_hundred_templates_in_one_load_all_get_their_tables(archive, tmp_path):
    load(archive, profile([280]))
    query(archive, f"CREATE VIEW mine AS SELECT air_temperature FROM {tables(archive)[1]}")
    elements = [(12101, 16), (12103, 16), (13003, 7), (11001, 9)]
    chosen = [*itertools.product(elements, repeat=3), *itertools.product(elements[:2], repeat=5)]
    messages = [bufr.message([*TIME_AND_PLACE, *(code for code, _ in some)],
                             [*time_and_place(), *((1, width) for _, width in some)]) for some in chosen]
    load(archive, write(tmp_path / "in", (SAMPLES / "cloud_mask.grib2").read_bytes(), *messages[:20], report(),
                        with_confidence(281, 70), *messages[20:]))
    assert len(tables(archive)) == len(chosen) + 3
    assert values(archive, "SELECT * FROM mine") == [280]
    check(archive)
    assert command("prune", archive, "--before", "2025")["pruned"] == len(chosen) + 4


@file_only
def test_a_query_by_box_uses_the_rtree(sample_archive):
    steps = plan(sample_archive, "SELECT a.* FROM ascat a JOIN rtree_ascat_geom r ON r.id = a.fid "
                                 "WHERE maxx >= -25 AND minx <= -20 AND maxy >= 48 AND miny <= 52")
    assert "VIRTUAL TABLE INDEX 2:" in steps[0] and steps[1].startswith("SEARCH a USING INTEGER PRIMARY KEY")


@file_only
def test_only_a_child_with_places_of_its_own_has_an_rtree(sample_archive):
    children = dict(query(sample_archive, "SELECT parent, max(EXISTS (SELECT 1 FROM sqlite_master WHERE name = "
                                          "'rtree_' || table_name || '_geom')) FROM metcodes_tables GROUP BY parent"))
    assert (children["temp"], children["ascat"]) == (1, 0)


@file_only
def test_the_rtree_stays_right_through_small_and_bulk_loads_and_deletions(archive):
    chance = random.Random(7)

    def scattered(count):
        return swath([(chance.uniform(-180, 180), chance.uniform(-90, 90)) for _ in range(count)])

    load(archive, scattered(20))  # the root is a leaf
    table, = tables(archive)
    for count in 1500, 300, 9000:
        load(archive, scattered(count), swath([(10.1, 50.1)] * count))
        query(archive, f"DELETE FROM {table} WHERE fid % 7 = ?", count % 7)
        assert values(archive, f"SELECT rtreecheck('rtree_{table}_geom')") == ["ok"]
    run("check", archive, "--repair")
    check(archive)
    inside = [fid for fid, blob in query(archive, f"SELECT fid, geom FROM {table} ORDER BY fid")
              if 0 <= point(blob)[0] <= 32 and 16 <= point(blob)[1] <= 64]
    assert len(inside) > 7000
    assert values(archive, f"SELECT id FROM rtree_{table}_geom WHERE maxx >= 0 AND minx <= 32 AND maxy >= 16 "
                           "AND miny <= 64 ORDER BY id") == inside


@file_only
def test_a_dropped_rtree_is_built_again_with_the_old_rows(archive):
    load(archive, swath([(number / 100, 5) for number in range(1200)]))
    query(archive, f"DROP TABLE rtree_{tables(archive)[0]}_geom")
    load(archive, swath([(-7, -8)]))
    check(archive)
    assert values(archive, f"SELECT count(*) FROM rtree_{tables(archive)[0]}_geom") == [1201]
    assert json.loads(run("info", archive, "--json").stdout)["tables"][-1]["extent"] == [-7, -8, 11.99, 5]
