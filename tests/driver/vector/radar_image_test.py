"""One subset with more rows than are made at once. The images are made up."""
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from support.bufr import message, missing

TABLES = Path(__file__).parents[2] / "tables/layouts/opera"  # 0 31 192 is a factor of 32 bits
METCODES = Path(os.environ["METCODES_BUILD"]) / "metcodes"
WHEN_AND_WHERE = [(2024, 12), (1, 4), (10, 6), (19, 5), (55, 6), (13600, 15), (18450, 16)]  # 46 N 4.5 E


def pixels(count):
    return [(count, 32), (bytes(range(251)) * (count // 251 + 1))[:count]]


def radar(descriptors, fields, subsets=1):
    return message([301011, 301012, 301023, *descriptors], (WHEN_AND_WHERE + fields) * subsets, subsets=subsets,
                   local_version=1)


# Two scans, at 0.5 and 1.5 degrees, in each of two subsets. Under 2 01 132, 0 30 001 has 8 bits.
SCANS = radar([106000, 31001, 2135, 103000, 31192, 201132, 30001, 201000],
              [(2, 8), (9050, 15), *pixels(140_000), (9150, 15), *pixels(130_000)], subsets=2)
EDGES = [1, 131_072, 131_073, 140_000, 140_001, 262_144, 262_145, 270_000]
EXPECTED = [(subset, item, 1 + (item > 140_000), (item - 1) % 140_000 % 251) for subset in (1, 2) for item in EDGES]
COLUMNS = ("subset", "item", "parent_item", "pixel_value_4_bits")


@pytest.mark.parametrize("threads", ["1", "2"], ids=["alone", "threads"])
def test_each_pixel_has_its_value_parent_time_and_place(opened, configure, threads):
    configure(GDAL_NUM_THREADS=threads)
    dataset = opened(SCANS, TABLES=TABLES)
    assert [dataset.GetLayer(index).GetFeatureCount() for index in range(3)] == [2, 4, 540_000]
    assert [scan["antenna_elevation"] for scan in dataset.GetLayer(1)] == [0.5, 1.5] * 2
    layer, found = dataset.GetLayer(2), []
    for subset, item, *_ in EXPECTED:
        layer.SetNextByIndex((subset - 1) * 270_000 + item - 1)
        found.append(layer.GetNextFeature())
    assert [tuple(pixel[name] for name in COLUMNS) for pixel in found] == EXPECTED
    assert {(pixel["time"], pixel.GetGeometryRef().GetPoint_2D()) for pixel in found} == {
        ("2024/01/10 19:55:00+00", (4.5, 46))}


def test_values_goes_on_from_one_part_of_a_subset_to_the_next(opened):
    """Before the pixels stand seven values, the factor and a missing temperature, which has no row."""
    layer = opened(radar([12101, 321200], [missing(16), *pixels(140_000)]), TABLES=TABLES, LAYOUT="VALUES").GetLayer(0)
    assert layer.GetFeatureCount() == 140_008
    for row in (9, 131_072, 131_073, 140_008):
        assert [layer.GetFeature(row)[name] for name in ("position", "value")] == [row + 1, (row - 9) % 251]


def test_the_archive_gets_each_pixel_once(saved, tmp_path):
    subprocess.run([METCODES, "load", tmp_path / "a.gpkg", saved(SCANS), "--tables", TABLES], check=True)
    database = sqlite3.connect(tmp_path / "a.gpkg")
    (table,) = database.execute("SELECT table_name FROM metcodes_columns WHERE descriptor = 30001").fetchone()
    assert database.execute(f"SELECT count(*), count(time), count(geom) FROM {table}").fetchone() == (540_000,) * 3
    assert database.execute(f"SELECT {', '.join(COLUMNS)} FROM {table} WHERE item IN {tuple(EDGES)} "
                            "ORDER BY fid").fetchall() == EXPECTED


@pytest.mark.skipif("METCODES_SANITIZE" in os.environ, reason="sanitizers multiply the memory used")
def test_an_image_of_five_million_pixels_is_read_within_the_cache_limit(saved):
    script = """import sys
from osgeo import gdal
def peak():
    return next(int(line.split()[1]) >> 10 for line in open("/proc/self/status") if line.startswith("VmHWM"))
before = peak()
dataset = gdal.OpenEx(sys.argv[1])
print(dataset.GetLayer(1).GetFeature(5_000_000)["pixel_value_8_bits"], peak() - before)"""
    output = subprocess.check_output([sys.executable, "-c", script, saved(radar([321200], pixels(5_000_000)))],
                                     env={**os.environ, "METCODES_CACHE_MB": "160", "METCODES_TABLES": TABLES})
    value, mebibytes = map(int, output.split())
    assert value == 4_999_999 % 251 and mebibytes < 160


@pytest.mark.parametrize("options, megabytes", [
    ({}, "4"), ({"LAYOUT": "VALUES"}, "16"), ({"COLUMNS": "pixel_value_8_bits"}, "16"),
    ({"COLUMNS": ",".join(["pixel_value_8_bits", *(f"air_temperature_{n}" for n in range(2, 31))])}, "64")],
    ids=["decoded", "values", "columns", "wide rows"])
def test_an_image_beyond_the_cache_limit_gets_an_error_that_names_it(opened, configure, options, megabytes):
    configure(METCODES_CACHE_MB=megabytes)
    with pytest.raises(RuntimeError, match=f"more than {megabytes} MiB; METCODES_CACHE_MB"):
        image = radar([101030, 12101, 321200], [missing(16)] * 30 + pixels(300_000))
        opened(image, TABLES=TABLES, **options).GetLayer(0).GetNextFeature()
