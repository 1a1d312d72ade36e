"""pyogrio, GeoPandas, PyArrow and rasterio. The expected values are those that the samples were made from."""
import json
import subprocess
import sys
from datetime import datetime, timedelta, timezone

import geopandas
import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio
import pytest
import rasterio
import rasterio.warp
from osgeo import gdal

from docs.pages import blocks
from samples.observations import TOWNS, surface
from samples.rasters import classes, places
from support.stations import CODED, NUMBERS, place, stations
from system.programs import ROOT, SAMPLES, load, output, without_plugin

TIMES = [datetime(2024, 3, 10, 12, 30, tzinfo=timezone.utc) + timedelta(milliseconds=n * (n % 2)) for n in NUMBERS]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "stations.bufr").write_bytes(stations(lambda n: n % 5))
    return tmp_path / "stations.bufr"


def table(path, *options):
    dataset = gdal.OpenEx(str(path))
    result = pyarrow.table(dataset.GetLayer(0).GetArrowArrayStreamInterface(list(options)))
    result.validate(full=True)
    return result


@pytest.mark.parametrize("use_arrow", [False, True])
def test_geopandas_reads_places_values_and_times(use_arrow):
    frame = geopandas.read_file(SAMPLES / "synop.bufr", layer="synop", use_arrow=use_arrow)
    assert list(zip(frame.station_or_site_name, frame.geometry.x, frame.geometry.y, frame.air_temperature)) == [
        (name, lon, lat, surface(lon, lat)["airTemperature"]) for name, lon, lat in TOWNS]
    assert frame.crs == "EPSG:4326" and set(frame.time) == {datetime(2024, 3, 10, 12, tzinfo=timezone.utc)}


@pytest.mark.parametrize("use_arrow", [False, True])
def test_pyogrio_filters_skips_and_keeps_rows_without_a_place(path, use_arrow):
    frame = pyogrio.read_dataframe(path, use_arrow=use_arrow, skip_features=3, max_features=3)
    assert [point and (point.x, point.y) for point in frame.geometry] == [place(4), None, place(6)]
    assert list(frame.time) == TIMES[3:6]
    frame = pyogrio.read_dataframe(path, use_arrow=use_arrow, bbox=(0.075, 44, 0.125, 46), where="subset != 9")
    assert list(frame.subset) == [8, 11, 12]


def test_an_archive_gives_code_figures_by_arrow_without_the_plugin(path, tmp_path):
    load(tmp_path / "archive.gpkg", path)
    script = """
import json, sys, pyogrio
assert "BUFR" not in pyogrio.list_drivers()
frame = pyogrio.read_dataframe(sys.argv[1], sys.argv[2], use_arrow=True)
print(frame[sys.argv[3:]].to_json(orient="values"))
"""
    printed = output(sys.executable, "-c", script, tmp_path / "archive.gpkg", pyogrio.list_layers(path)[0][0], *CODED,
                     env=without_plugin())
    assert json.loads(printed) == [list(row) for row in zip(*CODED.values())]


def test_the_schema_has_aliases_and_domains_and_parquet_keeps_them(path, tmp_path):
    subprocess.run(["ogr2ogr", tmp_path / "synop.parquet", SAMPLES / "synop.bufr", "synop"], check=True)
    for schema in table(SAMPLES / "synop.bufr").schema, pyarrow.parquet.read_schema(tmp_path / "synop.parquet"):
        assert schema.field("air_temperature").metadata == {
            b"GDAL:OGR:alternative_name": b"Temperature/air temperature [K]"}
        assert schema.field("present_weather").metadata[b"GDAL:OGR:domain_name"] == b"code_020003"


def test_times_can_be_text(path):
    found = table(path, "DATETIME_AS_STRING=YES")
    assert found["time"].to_pylist()[:2] == ["2024-03-10T12:30:00.001Z", "2024-03-10T12:30:00Z"]
    assert list(map(datetime.fromisoformat, found["time"].to_pylist())) == TIMES
    assert found.schema.field("time").metadata[b"GDAL:OGR:type"] == b"DateTime"


@pytest.mark.parametrize("options, zone, hour", [([], "UTC", 12), (["TIMEZONE=unknown"], None, 12),
                                                 (["TIMEZONE=mixed"], "UTC", 12), (["TIMEZONE=+02:00"], "+02:00", 14)])
def test_a_time_zone_changes_how_a_time_is_shown_and_not_the_instant(path, options, zone, hour):
    times = table(path, *options)["time"]
    assert (times.type, times[0].as_py().hour) == (pyarrow.timestamp("ms", zone), hour)
    assert times.cast(pyarrow.timestamp("ms", "UTC")).to_pylist() == TIMES


def test_geoarrow_metadata_brings_the_crs(path):
    """In a new process, because GDAL's Parquet driver, once loaded, makes PyArrow hide that metadata."""
    assert table(path).schema.field("wkb_geometry").metadata == {b"ARROW:extension:name": b"ogc.wkb"}
    script = """
import geopandas, sys
from osgeo import gdal
dataset = gdal.OpenEx(sys.argv[1], allowed_drivers=["BUFR"])
stream = dataset.GetLayer(0).GetArrowArrayStreamInterface(["GEOMETRY_METADATA_ENCODING=GEOARROW"])
frame = geopandas.GeoDataFrame.from_arrow(stream)
print(frame.crs.to_epsg(), frame.geometry[0])
"""
    assert output(sys.executable, "-c", script, path) == "4326 POINT (0.01 45)\n"


def test_rasterio_reads_the_cloud_mask_in_place():
    with rasterio.open(SAMPLES / "cloud_mask.grib2") as mask:
        assert mask.driver == "GRIB2"
        np.testing.assert_array_equal(mask.read(1), classes())
        lon, lat = (float(each[200, 500]) for each in places())
        (x,), (y,) = rasterio.warp.transform("EPSG:4326", mask.crs, [lon], [lat])
        assert mask.index(x, y) == (200, 500)


def test_the_manuals_example_runs():
    printed = output(sys.executable, "-c", blocks(ROOT / "docs/python.md", "python")[0], cwd=SAMPLES)
    assert "2024-03-10 12:00" in printed and printed.endswith(f"{(classes() == 2).sum()} cloudy pixels\n")
