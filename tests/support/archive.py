"""Runs the `metcodes` command, looks into archives, and makes small messages for them."""
import json
import os
import random
import sqlite3
import struct
import subprocess
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from osgeo_utils.samples import validate_gpkg

from support import bufr

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests/samples"
CORPUS = ROOT.parent / "shared/corpus"
COMMAND = Path(os.environ.get("METCODES_BUILD", ROOT / "build")) / "metcodes"
ON_POSTGRES = os.environ.get("METCODES_TEST_STORE") == "postgres"
STANDARD = ("surface", "upper_air", "radiances", "satellite_winds", "occultation_levels", "altimetry", "ocean_levels",
            "cyclones", "cyclone_tracks", "hazards")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
TIME_AND_PLACE = [301011, 301012, 301021]
TABLE_B_HEADER = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n"

file_only = pytest.mark.skipif(ON_POSTGRES, reason="it is about SQLite or GeoPackage")
postgres_only = pytest.mark.skipif(not ON_POSTGRES, reason="it is about PostgreSQL")


def run(*arguments, status=0, **options):
    """`status` is the exit status to expect, or None for any. Standard output stays bytes."""
    result = subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, timeout=600, **options)
    result.stderr = result.stderr.decode(errors="replace")
    assert status in (None, result.returncode), f"exit status {result.returncode}: {result.stderr}"
    return result


def start(*arguments, **options):
    return subprocess.Popen([COMMAND, *map(str, arguments)], **options)


def load(archive, *arguments, **options):
    """The summary. Bytes are fed to standard input."""
    data = [part for part in arguments if isinstance(part, bytes)]
    if data:
        arguments, options = ["-", *(a for a in arguments if not isinstance(a, bytes))], {"input": b"".join(data),
                                                                                          **options}
    return json.loads(run("load", archive, *arguments, "--json", **options).stdout)


def command(name, archive, *arguments, **options):
    """The summary of any other command."""
    return json.loads(run(name, archive, *arguments, "--json", **options).stdout)


def counts(summary):
    return summary["loaded"], summary["duplicates"], summary["rejected"]


def write(path, *parts):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(parts))
    return path


def is_database(archive):
    return str(archive).startswith("PG:")


def connect(archive):
    """A connection that commits each statement. PostgreSQL's gives times, bytes and geometries as SQLite's does."""
    if not is_database(archive):
        connection = sqlite3.connect(archive, timeout=30, isolation_level=None)
        connection.create_function("ST_IsEmpty", 1, lambda blob: 0)  # a GeoPackage's triggers need these
        for name in "MinX", "MaxX", "MinY", "MaxY":
            connection.create_function(f"ST_{name}", 1, lambda blob, axis=name[-1] == "Y": point(blob)[axis])
        return connection
    import psycopg2
    from psycopg2.extensions import new_type, register_type
    connection = psycopg2.connect(archive[3:])
    connection.autocommit = True
    cursor = connection.cursor()
    cursor.execute("SELECT coalesce(to_regtype('geometry')::oid, 0)")
    casts = {cursor.fetchone()[0]: lambda text: as_blob(bytes.fromhex(text)), 17: lambda text: bytes.fromhex(text[2:]),
             1184: lambda text: datetime.fromisoformat(text).isoformat(timespec="milliseconds")[:23] + "Z"}
    for oid, cast in casts.items():
        register_type(new_type((oid,), "plain", lambda text, _, cast=cast: text and cast(text)), connection)
    return connection


def as_blob(extended_wkb):
    return b"GP\0\1\xe6\x10\0\0" + extended_wkb[:4] + b"\0" + extended_wkb[9:]


def execute(connection, sql, *parameters):
    """Parameters are written as question marks."""
    if isinstance(connection, sqlite3.Connection):
        return connection.execute(sql, parameters)
    cursor = connection.cursor()
    cursor.execute(sql.replace("%", "%%").replace("?", "%s"), parameters)
    return cursor


def query(archive, sql, *parameters):
    with closing(connect(archive)) as connection:
        cursor = execute(connection, sql, *parameters)
        return cursor.fetchall() if cursor.description else []


def values(archive, sql, *parameters):
    return [row[0] for row in query(archive, sql, *parameters)]


def all_tables(archive):
    return values(archive, "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()" if is_database(archive)
                  else "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type IN ('table', 'virtual') "
                       "AND name NOT LIKE 'sqlite_%'") if is_database(archive) or Path(archive).exists() else []


def tables(archive):
    """The tables of templates, oldest first."""
    return [name for name in values(archive, "SELECT table_name FROM metcodes_tables ORDER BY fid")
            if name != "grib_fields" and name not in STANDARD]


def contents(archive, leave_out=(), ordered=True):
    """Every table's column names and rows, apart from what tells when and where the archive was made."""
    leave_out = {*leave_out, "last_change", "update_time", "arrival_time", "raster", "f_table_schema", "id"}
    if is_database(archive) or not ordered:
        leave_out.add("fid")  # a server's numbers have gaps
    found = {}
    with closing(connect(archive)) as connection:
        for name in all_tables(archive):
            if name.startswith("rtree_") and not ordered:
                continue
            names = [column[0] for column in execute(connection, f'SELECT * FROM "{name}" LIMIT 0').description]
            columns = [column for column in names if column not in leave_out]
            rows = execute(connection, f'SELECT {",".join(map(json.dumps, columns))} FROM "{name}"' +
                           (" WHERE key != 'location'" if name == "metcodes_meta" else "") +
                           (" ORDER BY fid" if "fid" in names else "")).fetchall()
            found[name] = columns, rows if ordered and "fid" in names else sorted(rows, key=repr)
    return found


def differences(ours, theirs, *ignored):
    """The names of the tables in which two results of `contents` differ."""
    return [name for name in sorted({*ours, *theirs}) if ours.get(name) != theirs.get(name) and name not in ignored]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def point(blob):
    return struct.unpack("<dd", blob[-16:])


def check(archive):
    """Fails unless `check` finds it sound and, by other means, a file is a valid GeoPackage whose counts and spatial
    indexes agree with its rows."""
    result = run("check", archive, status=None)
    assert result.returncode == 0, result.stdout.decode() + result.stderr
    if is_database(archive):
        return
    validate_gpkg.check(str(archive))  # it runs PRAGMA integrity_check too
    with closing(sqlite3.connect(archive)) as connection:
        def one(sql):
            return connection.execute(sql).fetchone()[0]

        for table, count in connection.execute("SELECT table_name, feature_count FROM gpkg_ogr_contents").fetchall():
            assert one(f'SELECT count(*) FROM "{table}"') == count
            assert one(f'SELECT count(*) FROM "{table}" WHERE message_id NOT IN '
                       "(SELECT message_id FROM metcodes_messages)") == 0
            index = f"rtree_{table}_geom"
            if one(f"SELECT count(*) FROM sqlite_master WHERE name = '{index}'"):
                assert one(f"SELECT rtreecheck('{index}')") == "ok"
                rows = connection.execute(f'SELECT geom, minx, maxx, miny, maxy FROM "{table}" '
                                          f'JOIN "{index}" ON id = fid').fetchall()
                assert len(rows) == one(f'SELECT count(geom) FROM "{table}"') == one(f'SELECT count(*) FROM "{index}"')
                for blob, west, east, south, north in rows:
                    x, y = point(blob)  # of an outline, its last vertex
                    assert west <= x <= east and south <= y <= north


def time_and_place(time=bufr.TIME, lon=10.0, lat=50.0):
    return [(time.year, 12), (time.month, 4), (time.day, 6), (time.hour, 5), (time.minute, 6),
            (round((lat + 90) * 1e5), 25), (round((lon + 180) * 1e5), 26)]


def report(kelvin=280.0, time=bufr.TIME, lon=10.0, lat=50.0, **header):
    """One air temperature."""
    return bufr.message([*TIME_AND_PLACE, 12101], [*time_and_place(time, lon, lat), (round(kelvin * 100), 16)],
                        **{"time": time, **header})


def station(number, kelvin=280.0, time=bufr.TIME):
    """A report that is a row of `surface` too."""
    return bufr.message([1001, 1002, *TIME_AND_PLACE, 12101],
                        [(6, 7), (number, 10), *time_and_place(time), (round(kelvin * 100), 16)], time=time)


def profile(kelvins, time=bufr.TIME, lon=10.0, lat=50.0):
    """Air temperatures in a child table."""
    return bufr.message([*TIME_AND_PLACE, 101000, 31001, 12101],
                        [*time_and_place(time, lon, lat), (len(kelvins), 8), *((round(k * 100), 16) for k in kelvins)])


def swath(points, time=bufr.TIME):
    """A compressed message with a subset at each (longitude, latitude)."""
    fields = [part for field in time_and_place(time)[:5] for part in (field, (0, 6))]
    fields += bufr.column([round((lat + 90) * 1e5) for _, lat in points], 25)
    fields += bufr.column([round((lon + 180) * 1e5) for lon, _ in points], 26)
    return bufr.message(TIME_AND_PLACE, fields, subsets=len(points), compressed=True)


def local_report(figure, descriptor=12250, width=10, **header):
    """A value of an element that no built-in table has."""
    return bufr.message([*TIME_AND_PLACE, descriptor], [*time_and_place(), (figure, width)], **header)


def table_folder(path, *rows):
    """A folder with a Table B in WMO's layout."""
    return write(path / "TableB.csv", (TABLE_B_HEADER + "\n".join(rows) + "\n").encode()).parent


def table_message(name, unit, scale, descriptor="012250", width=10):
    """A message of data category 11 that defines one element (sequence 3 00 004)."""
    texts = [(descriptor[0], 1), (descriptor[1:3], 2), (descriptor[3:], 3), (name, 32), ("", 32), (unit, 24), ("+", 1),
             (str(scale), 3), ("+", 1), ("0", 10), (str(width), 3)]
    return bufr.message([300004], [bufr.text(*text) for text in texts], category=11)


def feed(count, seed=1, step=timedelta(minutes=1)):
    """Distinct messages of four templates, some of them large, with a few that can't be read."""
    chance = random.Random(seed)
    messages = []
    for number in range(count):
        when, lon, lat = bufr.TIME + step * number, chance.uniform(-180, 170), chance.uniform(-90, 80)
        if number % 100 == 50:
            messages.append(swath([(lon + chance.random(), lat + chance.random()) for _ in range(400)], when))
        elif number % 500 == 499:
            messages.append(local_report(number // 500))
        elif number % 2:
            messages.append(profile([chance.uniform(200, 300) for _ in range(chance.randrange(30))], when, lon, lat))
        elif number % 4:
            messages.append(station(number % 1000, chance.uniform(200, 300), when))
        else:
            messages.append(report(chance.uniform(200, 300), when, lon, lat))
    return messages
