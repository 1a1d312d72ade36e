"""`check` and `--repair`."""
import pytest

from support.archive import (SAMPLES, check, command, contents, differences, file_only, is_database, load, local_report,
                             postgres_only, profile, query, report, run, station, swath, table_message, tables, values,
                             write)


@pytest.fixture
def source(archive, tmp_path):
    path = write(tmp_path / "in", profile([280, 270]), station(1), (SAMPLES / "cloud_mask.grib2").read_bytes(),
                 table_message("PROBE", "K", 1), local_report(5))
    load(archive, path)
    return path


def damage(archive, sql):
    parent, child = tables(archive)[:2]
    query(archive, sql.format(parent=parent, child=child))


def faults(archive, *arguments):
    return "\n".join(command("check", archive, *arguments, status=1)["faults"])


def test_a_sound_archive_passes_in_silence_if_asked(sample_archive):
    result = run("check", sample_archive, "--quiet")
    assert (result.stdout, result.stderr) == (b"", "")
    assert b"no damage" in run("check", sample_archive).stdout


@pytest.mark.parametrize("sql, named", [
    ("DELETE FROM {child} WHERE item = 2", "it has 2 rows, and 3 were loaded"),
    ("UPDATE {child} SET air_temperature = 550 - air_temperature", "a value in its rows"),  # the two change places
    ("UPDATE {child} SET time = '2001-01-01T00:00:00.000Z'", "a value in its rows"),
    ("UPDATE {child} SET geom = NULL", "a value in its rows"),
    ("DELETE FROM surface", "it has 1 rows, and 2 were loaded"),
    ("DELETE FROM grib_fields", "of table grib_fields"),
    ("INSERT INTO {child} (message_id) SELECT message_id FROM surface", "it has 3 rows, and 2 were loaded"),
    ("DROP INDEX idx_surface_station", "the index idx_surface_station is missing"),
    ("DROP INDEX idx_metcodes_messages_time", "the index idx_metcodes_messages_time is missing"),
    ("DROP TABLE {child}", "is missing"),
])
def test_rows_and_indexes_are_mended_from_the_originals(archive, source, sql, named):
    before = contents(archive, ordered=False)
    damage(archive, sql)
    assert named in faults(archive)
    assert command("check", archive, "--repair")["repaired"] >= 1
    assert differences(contents(archive, ordered=False), before) == []
    check(archive)


@pytest.mark.parametrize("sql, named", [
    ("UPDATE metcodes_messages SET original = substr(original, 2) WHERE code = 'GRIB2'", "does not match its hash"),
    ("UPDATE metcodes_messages SET hash = 'flipped' WHERE code = 'GRIB2'", "does not match its hash"),
    ("UPDATE metcodes_carried_tables SET original = substr(original, 2)", "metcodes_carried_tables"),
    ("DELETE FROM metcodes_messages WHERE table_name = '{parent}'", "is not in metcodes_messages"),
])
def test_originals_are_mended_only_from_good_input(archive, source, tmp_path, sql, named):
    before = contents(archive, ordered=False)
    damage(archive, sql)
    other = write(tmp_path / "other", report(299))
    assert named in faults(archive, "--repair", other)
    run("check", archive, "--repair", other, source)
    assert differences(contents(archive, ordered=False), before) == []


def test_rows_without_an_original_are_mended_from_input_and_never_dropped(archive, tmp_path):
    load(archive, report(), profile([280, 270]), "--no-originals")
    child = tables(archive)[-1]
    query(archive, f"DELETE FROM {child} WHERE item = 1")
    assert "2 rows" in faults(archive, "--repair")
    assert values(archive, f"SELECT air_temperature FROM {child}") == [270]
    run("check", archive, "--repair", write(tmp_path / "good", profile([280, 270])))
    assert query(archive, f"SELECT message, air_temperature FROM {child} ORDER BY item") == [(2, 280), (2, 270)]


def test_a_column_of_the_users_is_no_damage(archive, source):
    damage(archive, "ALTER TABLE {child} ADD COLUMN note TEXT")
    damage(archive, "UPDATE {child} SET note = 'mine'")
    run("check", archive)


@file_only
@pytest.mark.parametrize("sql", ["DELETE FROM rtree_surface_geom", "UPDATE rtree_surface_geom SET minx = 0, maxx = 1",
                                 "INSERT INTO rtree_surface_geom VALUES (9, 0, 0, 0, 0)",
                                 "DELETE FROM rtree_surface_geom_rowid", "DROP TABLE rtree_surface_geom"])
def test_a_spatial_index_is_checked_against_the_rows(archive, source, sql):
    damage(archive, sql)
    assert "table surface: the spatial index" in faults(archive)
    run("check", archive, "--repair")
    check(archive)


@postgres_only
def test_a_servers_spatial_index_is_made_again(archive, source):
    damage(archive, "DROP INDEX idx_surface_geom")
    assert "table surface: the spatial index" in faults(archive)
    run("check", archive, "--repair")
    assert values(archive, "SELECT to_regclass('idx_surface_geom') NOTNULL") == [True]


def test_an_index_that_disagrees_with_its_table_is_found(archive, source):
    if is_database(archive):  # a row goes in while the server keeps the index out of use
        index = "(SELECT inhrelid FROM pg_inherits WHERE inhparent = 'idx_surface_station'::regclass)"
        query(archive, f"UPDATE pg_index SET indisready = false WHERE indexrelid = {index}")
        load(archive, station(2))
        query(archive, f"UPDATE pg_index SET indisready = true WHERE indexrelid = {index}")
    else:
        size, = values(archive, "PRAGMA page_size")
        page, = values(archive, "SELECT rootpage - 1 FROM sqlite_master WHERE name = 'idx_surface_station'")
        data = archive.read_bytes()
        write(archive, data[:page * size], data[page * size:].replace(b"0-20000-0-06001", b"0-20000-0-06002", 1))
    assert "station" in faults(archive)
    run("check", archive, "--repair")
    check(archive)


@file_only
def test_a_destroyed_page_is_named_and_the_rest_is_still_checked(archive):
    load(archive, swath([(number / 100, 1) for number in range(2000)]), report())
    table = tables(archive)[0]
    size, = values(archive, "PRAGMA page_size")
    page, = values(archive, "SELECT rootpage - 1 FROM sqlite_master WHERE name = ?", table)
    with open(archive, "r+b") as file:
        file.seek(page * size)
        file.write(bytes(size))
    assert f"table {table} can't be read" in faults(archive)
    assert run("export", archive).stdout.endswith(report())


@pytest.mark.parametrize("options, layers", [([], "standard"), (["--no-originals"], "none")])
def test_a_repair_loses_no_rows_to_a_later_choice_of_layers(archive, tmp_path, options, layers):
    source = write(tmp_path / "in", profile([280, 270, 260]))
    load(archive, source, *options)
    child = tables(archive)[1]
    load(archive, station(1), "--layers", layers)
    query(archive, f"DELETE FROM {child} WHERE item = 1")
    assert "layers now leave out" in run("check", archive, "--repair", source, status=1).stderr
    assert values(archive, f"SELECT item FROM {child} ORDER BY 1") == [2, 3]
    load(archive, station(2), "--layers", "relational,standard")
    run("check", archive, "--repair", source)
    assert values(archive, f"SELECT item FROM {child} ORDER BY 1") == [1, 2, 3]
