"""Each released format must open whole. Never write format_1.gpkg.xz again: it is what version 1.0 made of made-up
messages, which are those of `messages` below and then the samples trackob.crex and cloud_mask.grib2."""
import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support import bufr
from support.archive import (check, counts, load, local_report, point, profile, query, report, run, table_folder,
                             table_message, tables, values)


def messages():
    return [report(281.5, lon=-3.25, lat=51.5), profile([290, 270, 250]), local_report(77, 12251),
            table_message("PROBE", "K", 1), local_report(123)]


@pytest.fixture
def old(archive):
    archive.write_bytes(lzma.decompress(Path(__file__).with_name("format_1.gpkg.xz").read_bytes()))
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
    assert values(old, unused) == domains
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
