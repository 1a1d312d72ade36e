"""The archive's tables against the layers of the drivers, row for row."""
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

import pytest
from osgeo import gdal, ogr

from support.archive import CORPUS, check, load, query, run, tables


def value_of(feature, index):
    if not feature.IsFieldSetAndNotNull(index):
        return None
    if feature.GetFieldType(index) != ogr.OFTDateTime:
        return feature.GetField(index)
    *parts, second, _ = feature.GetFieldAsDateTime(index)
    return (datetime(*parts) + timedelta(milliseconds=round(second * 1000))).isoformat(timespec="milliseconds") + "Z"


def wkb_of(blob):
    return blob and blob[8 + (32 if blob[3] & 2 else 0):]


def compare(connection, path):
    """Returns (table, fid) of each row that it has compared: those of the messages that came from this file."""
    compared = set()
    first_seen = set(connection.execute("SELECT message_id, message FROM metcodes_messages WHERE source = ?",
                                        [str(path)]))
    known = {row[0] for row in connection.execute("SELECT message_id FROM metcodes_messages")}
    for driver in "BUFR", "CREX":
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        try:
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=[driver])
        except RuntimeError:  # it has nothing that can be read
            dataset = None
        finally:
            gdal.PopErrorHandler()
        for index in range(dataset.GetLayerCount() if dataset else 0):
            layer = dataset.GetLayer(index)
            names = [field.name for field in layer.schema]
            cursor = connection.execute(f'SELECT * FROM "{layer.GetName()}" WHERE message_id IN (SELECT message_id '
                                        "FROM metcodes_messages WHERE source = ?) ORDER BY fid", [str(path)])
            columns = [column[0] for column in cursor.description]
            for feature in layer:
                assert feature["message_id"] in known
                if (feature["message_id"], feature["message"]) not in first_seen:
                    continue
                row = {name: value for name, value in zip(columns, next(cursor)) if value is not None}
                compared.add((layer.GetName(), row.pop("fid")))
                geometry = feature.GetGeometryRef()
                assert wkb_of(row.pop("geom", None)) == (geometry and geometry.ExportToWkb(ogr.wkbNDR))
                expected = {name: value for i, name in enumerate(names) if (value := value_of(feature, i)) is not None}
                assert row == expected, f"{path.name}: {layer.GetName()}"
    return compared


def check_match(archive, files):
    with closing(sqlite3.connect(archive)) as connection:
        compared = sum(len(compare(connection, path.resolve())) for path in files if path.suffix != ".grib2")
        assert compared == sum(
            connection.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in tables(archive)) > 0


def test_the_samples_match(sample_archive, sample_files):
    check_match(sample_archive, sample_files)


@pytest.mark.skipif(not CORPUS.is_dir(), reason="there is no ../shared with the corpus")
def test_the_whole_corpus_makes_one_valid_archive_that_matches_and_comes_back(archive, tmp_path):
    folders = sorted(path for path in CORPUS.iterdir() if path.is_dir())
    first = load(archive, *folders, status=3)
    check(archive)
    check_match(archive, [path for folder in folders if folder.name != "grib2" for path in sorted(folder.iterdir())])

    rejected = query(archive, "SELECT * FROM metcodes_rejected")
    again = load(archive, *folders, status=3)
    assert (again["loaded"], again["rejected"]) == (0, first["rejected"])
    assert query(archive, "SELECT * FROM metcodes_rejected") == rejected
    assert load(tmp_path / "copy.gpkg", run("export", archive).stdout)["tables"] == first["tables"]
