"""`prune`."""
from datetime import datetime, timedelta

from support import bufr
from support.archive import (SAMPLES, TIME_AND_PLACE, check, command, contents, counts, differences, feed, is_database,
                             load, local_report, postgres_only, profile, query, report, run, station, swath, tables,
                             time_and_place, values, write)

OLD, CUT, NEW = datetime(2019, 12, 31, 23, 59), datetime(2020, 1, 1), datetime(2021, 6, 1)
OF_HISTORY = "min_x", "max_x", "min_y", "max_y", "message", "byte_offset", "row_checksum"


def straddling(subsets):
    """Its last subset alone is of the year NEW."""
    fields = [part for field in time_and_place(OLD) for part in (field, (0, 6))]
    fields[:2] = bufr.column([OLD.year] * (subsets - 1) + [NEW.year], 12)
    return bufr.message(TIME_AND_PLACE, fields, subsets=subsets, compressed=True)


def test_it_leaves_what_a_load_of_the_newer_messages_would(archive, new_archive):
    def messages(time):
        return [station(1, time=time), profile([280, 270], time), report(time=time)]

    load(archive, *messages(OLD), *messages(CUT), *messages(NEW))
    summary = command("prune", archive, "--before", "2020")
    assert (summary["pruned"], summary["tables"]["surface"], sum(summary["tables"].values())) == (3, 1, 6)
    load(fresh := new_archive(), *messages(CUT), *messages(NEW))
    ours, theirs = (contents(each, OF_HISTORY, ordered=False) for each in (archive, fresh))
    assert differences(ours, theirs) == ["metcodes_pruned"]
    check(archive)


def test_a_later_load_leaves_them_out_and_says_so(archive):
    load(archive, report(time=OLD))
    run("prune", archive, "--before", "2020")
    run("prune", archive, "--before", "2010")  # this does not move the limit back
    summary = load(archive, report(time=OLD), report(time=CUT))
    assert (counts(summary), summary["pruned"]) == ((1, 0, 0), 1)
    assert "left out 1 message older" in run("load", archive, "-", input=report(time=OLD)).stderr
    assert command("info", archive)["pruned"] == [{"table": None, "kept_from": "2020-01-01T00:00:00.000Z"}]
    query(archive, "DELETE FROM metcodes_pruned")
    assert counts(load(archive, report(time=OLD))) == (1, 0, 0)


def test_a_message_with_any_newer_data_stays_whole_and_can_be_loaded(archive):
    load(archive, straddling(3))
    assert command("prune", archive, "--before", "2020")["pruned"] == 0
    assert counts(load(archive, straddling(60000))) == (1, 0, 0)  # it is written in several parts
    assert values(archive, f"SELECT count(*) FROM {tables(archive)[0]}") == [60003]
    assert load(archive, swath([(1, 1)] * 60000, OLD))["pruned"] == 1


def test_a_table_stands_for_its_messages_in_all_tables(archive):
    messages = [profile([280], OLD), station(1, time=OLD), report(time=OLD)]
    load(archive, *messages)
    run("prune", archive, "--before", "2020", "--table", tables(archive)[1])
    assert run("export", archive).stdout == messages[1] + messages[2]
    run("prune", archive, "--before", "2020", "--table", "surface")
    load(archive, *messages)
    assert run("export", archive).stdout == messages[2]
    assert "no table 'surfce'" in run("prune", archive, "--before", "2020", "--table", "surfce", status=1).stderr
    check(archive)


def test_a_limit_in_the_future_does_not_turn_away_what_is_yet_to_come(archive):
    load(archive, SAMPLES / "cloud_mask.grib2", local_report(1), status=3)
    assert "future" in run("prune", archive, "--before", "2999").stderr
    assert values(archive, "SELECT count(*) FROM grib_fields UNION SELECT count(*) FROM metcodes_rejected") == [0]
    assert counts(load(archive, report(time=datetime.utcnow() + timedelta(minutes=5)))) == (1, 0, 0)


def test_it_gives_the_room_back_and_keeps_the_users_own_tables(archive, tmp_path):
    load(archive, write(tmp_path / "in", *feed(12000, step=timedelta(hours=1))), status=3)
    query(archive, "CREATE TABLE mine AS SELECT message_id, time FROM surface")
    (tmp_path / "in").unlink()
    summary = command("prune", archive, "--before", "2025-07")
    if is_database(archive):  # the database holds other tests' archives too
        assert summary["bytes_before"] - summary["bytes"] > 20e6
    else:
        assert summary["bytes"] == archive.stat().st_size < summary["bytes_before"] / 5
    assert values(archive, "SELECT count(*) FROM mine") == [2880]
    assert values(archive, "SELECT count(*) FROM metcodes_files") == [0]
    check(archive)


@postgres_only
def test_months_with_many_rows_are_partitions_that_it_drops(archive):
    def partitions():
        return values(archive, "SELECT substring(inhrelid::regclass::text FROM '__(.*)') FROM pg_inherits "
                               "WHERE inhparent = ?::regclass ORDER BY 1", tables(archive)[0])

    for number in range(2):  # the second load finds the first one's rows in the default partition
        load(archive, *(swath([(number, 1)] * 600, datetime(2019, month, 9)) for month in (10, 11, 12)))
    load(archive, swath([(1, 1)], datetime(1900, 1, 1)), straddling(2))
    assert partitions() == ["2019_10", "2019_11", "2019_12", "other"]
    assert sum(command("prune", archive, "--before", "2020")["tables"].values()) == 3601
    assert partitions() == ["2019_12", "other"]
    assert values(archive, f"SELECT count(*) FROM {tables(archive)[0]}") == [2]
    check(archive)


def test_what_was_pruned_by_a_standard_table_stays_out_under_other_layers(archive):
    load(archive, station(1, time=OLD))
    run("prune", archive, "--before", "2020", "--table", "surface")
    assert load(archive, station(1, time=OLD), "--layers", "relational")["pruned"] == 1
