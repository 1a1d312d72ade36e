"""`export` and `retry`, which work from the messages that the archive keeps."""
import json
import os
from datetime import datetime

import pytest

from support import bufr
from support.archive import (SAMPLES, check, contents, counts, load, local_report, profile, query, report, run,
                             table_folder, table_message, tables, values, write)

TIMES = [datetime(2024, 2, 29, 23, 59), datetime(2024, 3, 1), datetime(2024, 3, 1, 12, 30), datetime(2024, 3, 2)]
DATED = [report(time=time) for time in TIMES]


def retry(archive, *arguments, **options):
    return counts(json.loads(run("retry", archive, *arguments, "--json", **options).stdout))


def probes(archive):
    table, = values(archive, "SELECT table_name FROM metcodes_columns WHERE column_name = 'probe'")
    return values(archive, f"SELECT probe FROM {table} ORDER BY fid")


def test_every_code_comes_back_byte_for_byte(archive):
    messages = [report(), (SAMPLES / "trackob.crex").read_bytes().strip(), (SAMPLES / "cloud_mask.grib2").read_bytes()]
    load(archive, *(bufr.bulletin("ISMD01 EDZW 101200", message) for message in messages))
    assert run("export", archive).stdout == b"".join(messages)


@pytest.mark.parametrize("arguments, chosen", [
    (["--from", "2024-03-01"], [1, 2, 3]),
    (["--to", "2024-03-01"], [0, 1, 2]),
    (["--to", "2024-02"], [0]),
    (["--from", "2024", "--to", "9999"], [0, 1, 2, 3]),
    (["--from", "2024-03-01 00:00:00.001", "--to", "2024-03-01T12:30:00Z"], [2]),
    (["--from", "2024-03-01T12", "--to", "2024-03-01T12"], [2]),
    (["--from", "2025"], []),
])
def test_times_select_messages(archive, arguments, chosen):
    load(archive, *DATED)
    assert run("export", archive, *arguments).stdout == b"".join(DATED[index] for index in chosen)


def test_the_times_of_the_data_count_and_not_that_of_the_header(archive):
    message = profile([280], time=datetime(2020, 1, 1))  # its header says 2024
    load(archive, message)
    assert (run("export", archive, "--to", "2020").stdout, run("export", archive, "--from", "2021").stdout) == (message,
                                                                                                                b"")


def test_a_table_or_its_child_or_an_id_selects_messages(archive):
    load(archive, report(), profile([280, 270]))
    single, parent, child = tables(archive)
    assert run("export", "--table", single, archive).stdout == report()
    assert run("export", archive, "--table", child).stdout == profile([280, 270])
    assert run("export", archive, "--table", parent, "--table", single).stdout == report() + profile([280, 270])
    message_id, = values(archive, f"SELECT message_id FROM {single}")
    assert run("export", archive, "--message-id", message_id).stdout == report()
    assert "no table 'x' OR '1'" in run("export", archive, "--table", "x' OR '1", status=1).stderr
    assert "no message" in run("export", archive, "--message-id", 1, status=1).stderr


def test_export_fails_for_originals_that_are_missing_or_damaged(archive):
    load(archive, report(280), "--no-originals")
    load(archive, report(281), report(282))
    query(archive, "UPDATE metcodes_messages SET original = ? WHERE original = ?", report(399), report(281))
    result = run("export", archive, status=1)
    assert result.stdout == report(282)
    assert "1 message whose original was not kept" in result.stderr
    assert "1 message whose original is damaged" in result.stderr


def test_retry_loads_a_message_once_its_table_is_supplied(archive, new_archive, tmp_path):
    source = write(tmp_path / "in", report(), bufr.bulletin("ISMD01 EDZW 101200", local_report(123)), report(281)[:50])
    folder = table_folder(tmp_path / "tables", "012250,Probe,K,1,0,10")
    for _ in range(2):
        load(archive, source, "--no-originals", status=3)
    assert run("export", archive, "--rejected").stdout == local_report(123) + report(281)[:50]
    load(direct := new_archive(), source, "--tables", folder, status=3)
    source.unlink()

    assert retry(archive, status=3) == (0, 0, 2)
    assert retry(archive, "--tables", folder, status=3) == (1, 0, 1)
    assert probes(archive) == [12.3]
    assert contents(archive, ["original", "fid"]) == contents(direct, ["original", "fid"])
    check(archive)


def test_loading_again_with_the_table_clears_the_rejection(archive, tmp_path):
    load(archive, local_report(123), status=3)
    folder = table_folder(tmp_path / "tables", "012250,Probe,K,1,0,10")
    load(archive, local_report(123), env={**os.environ, "METCODES_TABLES": str(folder)})
    assert query(archive, "SELECT * FROM metcodes_rejected") == []
    assert retry(archive) == (0, 0, 0)


@pytest.mark.parametrize("threads", [1, 4])
def test_carried_tables_apply_to_what_follows_in_their_file_on_any_threads(archive, tmp_path, threads):
    first = write(tmp_path / "a", local_report(1000), table_message("PROBE", "K", 1), *map(local_report, range(700)),
                  table_message("PROBE", "K", 2), *map(local_report, range(700, 1000)))
    summary = load(archive, first, write(tmp_path / "b", local_report(1001)), "--threads", threads, status=3)
    assert counts(summary) == (1002, 0, 2)
    assert probes(archive) == [n / 10 for n in range(700)] + [n / 100 for n in range(700, 1000)]


def test_tables_apply_also_when_their_message_is_a_duplicate(archive):
    for figure in 1, 2:
        load(archive, table_message("PROBE", "K", 1), local_report(figure))
    assert probes(archive) == [0.1, 0.2]


def test_retry_uses_the_tables_that_each_file_carried(archive, tmp_path):
    def needs_both(figure):
        return bufr.message([12250, 12251], [(figure, 10), (1, 8)])

    load(archive, table_message("PROBE", "K", 1), needs_both(1), table_message("PROBE", "K", 2), needs_both(2),
         status=3)
    load(archive, table_message("PROBE", "K", 3), needs_both(3), "--no-originals", status=3)
    load(archive, needs_both(4), status=3)
    assert retry(archive, "--tables", table_folder(tmp_path / "t", "012251,Other,K,0,0,8"), status=3) == (3, 0, 1)
    assert probes(archive) == [0.1, 0.02, 0.003]


def test_a_file_with_tables_comes_back_as_it_was(archive):
    data = table_message("PROBE", "K", 1) + local_report(1) + table_message("PROBE", "K", 2) + local_report(2)
    load(archive, data)
    assert run("export", archive).stdout == data


def test_a_selection_comes_with_its_tables_and_they_reach_no_other_message(archive, tmp_path):
    load(archive, table_message("PROBE", "K", 1, "012101", 16), report(1.5))  # redefines the air temperature
    load(archive, report(280))
    load(archive, table_message("PROBE", "K", 2, "012101", 16), report(2.5))
    again = tmp_path / "again.gpkg"
    load(again, run("export", archive, "--table", tables(archive)[-1]).stdout)
    sql = f"SELECT message_id, {{}} FROM {tables(archive)[-1]} ORDER BY message_id"
    for column in values(archive, "SELECT column_name FROM metcodes_columns WHERE descriptor = 12101"):
        assert query(again, sql.format(column)) == query(archive, sql.format(column))
    assert values(again, f"SELECT count(*) FROM {tables(archive)[-1]}") == [3]
