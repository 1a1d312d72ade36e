"""Runs the `metcodes` command, looks into archives, and makes small messages for them."""
import json
import os
import random
import sqlite3
import struct
import subprocess
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from osgeo_utils.samples import validate_gpkg

from support import bufr

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests/samples"
CORPUS = ROOT.parent / "shared/corpus"
COMMAND = Path(os.environ.get("METCODES_BUILD", ROOT / "build")) / "metcodes"
TIME_AND_PLACE = [301011, 301012, 301021]
TABLE_B_HEADER = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n"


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


def counts(summary):
    return summary["loaded"], summary["duplicates"], summary["rejected"]


def write(path, *parts):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(parts))
    return path


def query(archive, sql, *parameters):
    with closing(sqlite3.connect(archive, timeout=30)) as connection, connection:
        return connection.execute(sql, parameters).fetchall()


def values(archive, sql, *parameters):
    return [row[0] for row in query(archive, sql, *parameters)]


def tables(archive):
    """The tables of observations, oldest first."""
    return values(archive, "SELECT table_name FROM metcodes_tables WHERE table_name != 'grib_fields' ORDER BY fid")


def contents(archive, leave_out=("last_change",), ordered=True):
    """Every table's column names and rows, apart from the inner nodes of R-trees."""
    found = {}
    with closing(sqlite3.connect(archive)) as connection:
        for name, in connection.execute("SELECT name FROM pragma_table_list WHERE schema = 'main' "
                                        "AND type IN ('table', 'virtual') AND name != 'sqlite_schema'").fetchall():
            if ordered or not name.startswith("rtree_"):
                columns = [row[1] for row in connection.execute(f'PRAGMA table_info("{name}")')
                           if row[1] not in leave_out]
                rows = connection.execute(f'SELECT {",".join(map(json.dumps, columns))} FROM "{name}"').fetchall()
                found[name] = columns, rows if ordered and not name.startswith("rtree_") else sorted(rows, key=repr)
    return found


def point(blob):
    return struct.unpack("<dd", blob[-16:])


def check(archive):
    """Fails unless it is a valid GeoPackage whose counts and spatial indexes agree with its rows."""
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


def feed(count, seed=1):
    """Distinct messages of three templates, some of them large, with a few that can't be read."""
    chance = random.Random(seed)
    messages = []
    for number in range(count):
        time, lon, lat = bufr.TIME + timedelta(minutes=number), chance.uniform(-180, 170), chance.uniform(-90, 80)
        if number % 100 == 50:
            messages.append(swath([(lon + chance.random(), lat + chance.random()) for _ in range(400)], time))
        elif number % 500 == 499:
            messages.append(local_report(number // 500))
        elif number % 2:
            messages.append(profile([chance.uniform(200, 300) for _ in range(chance.randrange(30))], time, lon, lat))
        else:
            messages.append(report(chance.uniform(200, 300), time, lon, lat))
    return messages
