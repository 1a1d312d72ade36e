"""The archive's tables against the layers of the drivers, row for row."""
from collections import defaultdict
from contextlib import closing
from datetime import datetime, timedelta
from itertools import compress

import numpy as np
import pytest
from osgeo import gdal, ogr

from support.archive import CORPUS, SAMPLES, STANDARD, all_tables, check, connect, execute, load, query, run, tables
from support.layers import layers


def value_of(feature, index):
    if not feature.IsFieldSetAndNotNull(index):
        return None
    if feature.GetFieldType(index) != ogr.OFTDateTime:
        return feature.GetField(index)
    *parts, second, _ = feature.GetFieldAsDateTime(index)
    return (datetime(*parts) + timedelta(milliseconds=round(second * 1000))).isoformat(timespec="milliseconds") + "Z"


def wkb_of(blob):
    return blob and blob[8 + (32 if blob[3] & 2 else 0):]


def plain(array):
    if array.dtype.kind == "M":
        return [None if text == "NaT" else text + "Z"
                for text in np.datetime_as_string(np.ma.filled(array, np.datetime64("NaT", "ms")), "ms").tolist()]
    if array.dtype.kind in "SUO":
        return [(text.decode() if isinstance(text, bytes) else text) or None for text in array.tolist()]
    return array.tolist()


def columns_of(layer):
    """Every cell, by way of Arrow: features would take ten times as long."""
    columns = defaultdict(list)
    for batch in layer.GetArrowStreamAsNumPy(["INCLUDE_FID=NO"]):
        columns["geom"] += [None if wkb is None else bytes(wkb) or None for wkb in batch.pop("wkb_geometry").tolist()]
        for name, array in batch.items():
            columns[name] += plain(array)
    return columns


def compare_features(layer, columns):
    """The first row, the last, and some between."""
    count = len(columns["geom"])
    for row in sorted({*range(0, count, count // 5 + 1), count - 1}):
        feature = layer.GetFeature(row + 1)
        geometry = feature.GetGeometryRef()
        cells = {field.name: value_of(feature, index) for index, field in enumerate(layer.schema)}
        cells["geom"] = geometry and geometry.ExportToWkb(ogr.wkbNDR)
        assert cells == {name: values[row] for name, values in columns.items()}


def compare(connection, path):
    """Returns (table, fid) of each row that it has compared: those of the messages that came from this file."""
    compared = set()
    first_seen = set(execute(connection, "SELECT message_id, message FROM metcodes_messages WHERE source = ?",
                             str(path)))
    known = {row[0] for row in execute(connection, "SELECT message_id FROM metcodes_messages")}
    for driver, options in ("BUFR", []), ("CREX", []), ("METAR", ["MONTH=2024-03"]):
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        try:
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=[driver], open_options=options)
        except RuntimeError:  # it has nothing that can be read
            dataset = None
        finally:
            gdal.PopErrorHandler()
        standard = [dataset.GetLayerByName(name) for name in STANDARD if name != "radiances"] if dataset else []
        for layer in [*layers(dataset), *standard] if dataset else []:
            if not (expected := columns_of(layer)):
                continue
            compare_features(layer, expected)
            assert set(expected["message_id"]) <= known
            is_new = [key in first_seen for key in zip(expected["message_id"], expected["message"])]
            cursor = execute(connection, f'SELECT * FROM "{layer.GetName()}" WHERE message_id IN (SELECT message_id '
                                         "FROM metcodes_messages WHERE source = ? AND "
                                         "replace(code, 'TAF', 'METAR') = ?) ORDER BY fid", str(path), driver)
            stored = dict(zip((column[0] for column in cursor.description), zip(*cursor)))
            compared.update((layer.GetName(), fid) for fid in stored.pop("fid", ()))
            stored["geom"] = tuple(map(wkb_of, stored.get("geom", ())))
            nulls = (None,) * sum(is_new)
            for name in {*stored, *expected}:
                wanted = tuple(compress(expected[name], is_new)) if name in expected else nulls
                same = stored.get(name, nulls) == wanted  # pytest would take minutes to explain a difference
                assert same, f"{path.name}: {layer.GetName()}.{name}"
    return compared


def check_match(archive, files):
    templates = tables(archive)
    with closing(connect(archive)) as connection:
        compared = sum(len(compare(connection, path.resolve())) for path in files if path.suffix != ".grib2")
        assert compared == sum(
            execute(connection, f"SELECT count(*) FROM {t}").fetchone()[0] for t in all_tables(archive)
            if t in STANDARD or t in templates) > 0


def test_the_samples_match(sample_archive, sample_files):
    check_match(sample_archive, sample_files)


def test_metars_and_tafs_match(archive):
    load(archive, SAMPLES / "aviation.txt", "--month", "2024-03")
    check_match(archive, [SAMPLES / "aviation.txt"])


@pytest.mark.skipif(not CORPUS.is_dir(), reason="there is no ../shared with the corpus")
def test_the_whole_corpus_makes_one_valid_archive_that_matches_and_comes_back(archive, tmp_path):
    folders = sorted(path for path in CORPUS.iterdir() if path.is_dir())
    first = load(archive, *folders, "--month", "2024-03", status=3)
    check(archive)
    check_match(archive, [path for folder in folders if folder.name != "grib2" for path in sorted(folder.iterdir())])

    rejected = query(archive, "SELECT * FROM metcodes_rejected ORDER BY fid")
    again = load(archive, *folders, "--month", "2024-03", status=3)
    assert (again["loaded"], again["rejected"]) == (0, first["rejected"])
    assert query(archive, "SELECT * FROM metcodes_rejected ORDER BY fid") == rejected
    assert load(tmp_path / "copy.gpkg", run("export", archive).stdout)["tables"] == first["tables"]
