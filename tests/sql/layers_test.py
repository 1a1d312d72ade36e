"""--layers: which tables an archive keeps."""
import pytest

from support import bufr
from support.archive import (SAMPLES, check, command, contents, differences, file_only, load, query, run, station,
                             tables, values)

FILES = [SAMPLES / name for name in ("synop.bufr", "temp.bufr", "amsu_a.bufr")]


def filled(archive):
    return {table["name"] for table in command("info", archive)["tables"] if table["rows"]}


def test_the_default_is_all_but_radiances(archive):
    load(archive, *FILES)
    assert filled(archive) >= {"synop", "temp_level", "atovs_amsu_a", "surface", "upper_air"}
    assert "radiances" not in filled(archive)


@pytest.mark.parametrize("layers, expected", [
    ("none", set()), ("standard", {"surface", "upper_air", "radiances"}),
    ("standard,-upper_air", {"surface", "radiances"}),
    ("Radiances, temp_level", {"radiances", "temp", "temp_level"}), ("surface", {"surface"})])
def test_a_list_chooses_the_tables_and_is_remembered(archive, layers, expected):
    load(archive, FILES[0], "--layers", layers)
    load(archive, *FILES[1:])
    assert filled(archive) == expected
    assert run("export", archive, "--table", "atovs_amsu_a").stdout == FILES[2].read_bytes()
    check(archive)


def test_the_times_of_messages_do_not_depend_on_the_layers(archive, sample_archive, sample_files):
    load(archive, *sample_files, "--layers", "none")
    sql = "SELECT message_id, table_name, first_time, last_time FROM metcodes_messages ORDER BY 1"
    assert query(archive, sql) == query(sample_archive, sql)


def test_a_message_with_no_rows_keeps_its_original_whatever_is_asked(archive):
    load(archive, station(1), FILES[2], "--layers", "surface", "--no-originals")
    assert run("export", archive, status=1).stdout == FILES[2].read_bytes()


def test_a_rebuild_with_other_layers_equals_a_load_with_them(archive, new_archive):
    load(archive, *FILES, "--layers", "relational")
    assert "until metcodes rebuild" in run("load", archive, *FILES, "--layers", "none").stderr
    assert "synop" in tables(archive)
    run("rebuild", archive, "--layers", "standard,temp")
    load(fresh := new_archive(), *FILES, "--layers", "standard,temp")
    assert differences(contents(archive, ordered=False), contents(fresh, ordered=False), "metcodes_codes",
                       "gpkg_data_column_constraints") == []
    check(archive)


@file_only
def test_originals_alone_take_little_more_room_than_the_input(archive):
    scans = [bufr.message([12101], bufr.column([(scan + 7 * view) % 60000 for view in range(9000)], 16), subsets=9000,
                          compressed=True) for scan in range(150)]
    load(archive, *scans, "--layers", "none")
    assert values(archive, "SELECT count(*) FROM metcodes_messages") == [150]
    assert archive.stat().st_size < 1.3 * sum(map(len, scans))


def test_a_name_that_no_message_has_had_gets_a_warning(archive):
    errors = run("load", archive, SAMPLES / "temp.bufr", "--layers", "temp_levels,temp_level,surface").stderr
    assert errors.count("--layers names") == 1 and "names temp_levels," in errors


def test_a_rebuild_that_fails_says_that_the_layers_have_changed(archive):
    load(archive, SAMPLES / "temp.bufr")
    query(archive, "ALTER TABLE temp_level ADD COLUMN note TEXT DEFAULT 'mine'")
    assert "for later loads are now none" in run("rebuild", archive, "--layers", "none", status=1).stderr
