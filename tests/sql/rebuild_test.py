"""`rebuild`."""
from support import bufr
from support.archive import (check, command, contents, differences, load, local_report, profile, query, report, run,
                             station, table_folder, table_message, tables, values, write)


def test_with_nothing_changed_it_changes_nothing(archive, sample_files):
    load(archive, *sample_files, table_message("PROBE", "K", 1), local_report(5))
    before = contents(archive, ordered=False)
    query(archive, "UPDATE grib_fields SET message = 0")
    query(archive, "UPDATE metcodes_messages SET decoded_by = '0.9'")
    summary = command("rebuild", archive)
    assert (summary["rebuilt"], summary["failed"]) == (len(before["metcodes_messages"][1]), 0)
    assert differences(contents(archive, ordered=False), before) == []
    check(archive)


def test_it_keeps_how_messages_arrived_and_all_that_is_the_users(archive, tmp_path):
    load(archive, write(tmp_path / "in", bufr.bulletin("ISMD01 EDZW 101200", profile([280, 270])), station(1)))
    child = tables(archive)[1]
    for sql in ("CREATE TABLE mine AS SELECT message_id FROM surface", f"CREATE VIEW cold AS SELECT * FROM {child}",
                "UPDATE layer_styles SET styleQML = '<qgis>mine</qgis>'",
                f"ALTER TABLE {child} ADD note TEXT DEFAULT 'new'",
                f"UPDATE {child} SET note = CASE item WHEN 2 THEN 'doubtful' END"):
        query(archive, sql)
    arrival = "SELECT fid, source, heading, byte_offset, arrival_time FROM metcodes_messages ORDER BY fid"
    before = query(archive, arrival), contents(archive, ordered=False)
    run("rebuild", archive)
    assert (query(archive, arrival), contents(archive, ordered=False)) == before
    assert values(archive, "SELECT air_temperature FROM cold ORDER BY item") == [280, 270]
    assert values(archive, f"SELECT note FROM {child} ORDER BY item") == [None, "doubtful"]


def test_it_stops_rather_than_lose_a_users_values(archive):
    load(archive, station(1))
    query(archive, "ALTER TABLE surface ADD COLUMN note TEXT")
    query(archive, "UPDATE surface SET note = 'mine'")
    assert '"note"' in run("rebuild", archive, "--layers", "none", status=1).stderr
    assert values(archive, "SELECT note FROM surface") == ["mine"]


def test_after_a_corrected_table_it_equals_a_load_with_that_table(archive, new_archive, tmp_path):
    source = write(tmp_path / "in", local_report(123), local_report(7, 12251), local_report(45, 12252))
    load(archive, source, "--tables", table_folder(tmp_path / "t", "012250,Probe,K,0,0,10", "012251,Gauge,K,0,0,10"),
         status=3)
    mended = table_folder(tmp_path / "t", "012250,Probe,K,1,0,10", "012251,Gauge,Pa,0,0,10", "012252,Late,K,0,0,10")
    summary = command("rebuild", archive, "--tables", mended)
    assert (summary["rebuilt"], summary["loaded"]) == (2, 1)
    assert values(archive, f"SELECT probe FROM {tables(archive)[0]}") == [12.3]  # it was a column of integers
    load(fresh := new_archive(), source, "--tables", mended)
    ours, theirs = (contents(each, ordered=False) for each in (archive, fresh))
    assert differences(ours, theirs, "gpkg_data_columns") == []
    check(archive)


def test_it_warns_of_each_folder_of_tables_that_made_rows_and_that_it_lacks(archive, tmp_path):
    first, second = (table_folder(tmp_path / name, "012101,Air temperature,K,1,0,16") for name in ("first", "second"))
    load(archive, report(280), "--tables", first)
    assert "first" in run("rebuild", archive, "--tables", second).stderr
    assert run("rebuild", archive, "--tables", second).stderr == ""
    assert "second" in run("rebuild", archive).stderr


def test_a_table_that_a_view_needs_stays(archive):
    load(archive, station(1))
    query(archive, "CREATE VIEW mine AS SELECT station_id FROM surface")
    assert "surface is empty now, and stays" in run("rebuild", archive, "--layers", "none").stderr
    assert (query(archive, "SELECT * FROM mine"), tables(archive)) == ([], [])


def test_it_never_drops_rows_that_it_cannot_make_again(archive, tmp_path):
    load(archive, report(280), "--no-originals")
    load(archive, report(281), report(282), local_report(5), "--tables",
         table_folder(tmp_path / "t", "012250,Probe,K,0,0,10"))
    query(archive, "UPDATE metcodes_messages SET original = ? WHERE original = ?", report(399), report(281))
    before = contents(archive, ordered=False)
    result = run("rebuild", archive, status=3)
    for text in "1 message whose original was not kept", "original is damaged", "0 12 250", "with --tables":
        assert text in result.stderr
    assert differences(contents(archive, ordered=False), before) == []
