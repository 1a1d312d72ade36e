"""Converts the samples to other formats. The expected values are those that the samples' generators were given."""
import csv
import json

import numpy as np
import pytest
from osgeo import gdal, ogr

from samples.observations import TOWNS, surface
from system.programs import SAMPLES, output, without_plugin

STATIONS = [(name, lon, lat, surface(lon, lat)["airTemperature"]) for name, lon, lat in TOWNS]


def test_geojson_has_places_values_times_and_nulls(tmp_path):
    output("ogr2ogr", tmp_path / "out.geojson", SAMPLES / "synop.bufr", "synop")
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [(each["properties"]["station_or_site_name"], *each["geometry"]["coordinates"],
             each["properties"]["air_temperature"]) for each in features] == STATIONS
    assert features[0]["properties"]["time"] in ("2024-03-10T12:00:00Z", "2024-03-10T12:00:00+00:00")
    assert features[0]["properties"]["relative_humidity"] is None


def test_csv_gives_a_file_for_each_layer_and_they_join(tmp_path):
    output("ogr2ogr", "-f", "CSV", tmp_path / "out", SAMPLES / "synop.bufr", "-lco", "GEOMETRY=AS_XY")
    stations = list(csv.DictReader((tmp_path / "out/synop.csv").open()))
    assert [(row["station_or_site_name"], *(float(row[name]) for name in ("X", "Y", "air_temperature")))
            for row in stations] == STATIONS
    numbers = {(row["message_id"], row["subset"]): int(row["station_number"]) for row in stations}
    clouds = csv.DictReader((tmp_path / "out/synop_cloud.csv").open())
    assert [float(row["height_of_base_of_cloud"]) - 20 * numbers[row["message_id"], row["subset"]]
            for row in clouds if row["item"] == "1"] == [300] * len(TOWNS)


def test_flatgeobuf_keeps_points_and_outlines(tmp_path):
    output("ogr2ogr", tmp_path / "synop.fgb", SAMPLES / "synop.bufr", "synop")
    stations = ogr.Open(str(tmp_path / "synop.fgb"))
    assert sorted((each["station_or_site_name"], *each.GetGeometryRef().GetPoint_2D(), each["air_temperature"])
                  for each in stations.GetLayer(0)) == sorted(STATIONS)

    output("ogr2ogr", "-f", "FlatGeobuf", tmp_path / "sigmet", SAMPLES / "sigmet.bufr", "-lco", "SPATIAL_INDEX=NO")
    shown = output("ogrinfo", "-q", tmp_path / "sigmet", "sigmet_ash_outline", env=without_plugin())
    assert shown.count("POLYGON") == 2 and "-19.6 63.6" in shown


def test_python_reads_columns_as_arrays():
    dataset = ogr.Open(str(SAMPLES / "synop.bufr"))
    (batch,) = ({name: column.copy() for name, column in batch.items()}
                for batch in dataset.GetLayer("synop").GetArrowStreamAsNumPy())
    assert list(batch["air_temperature"]) == [station[3] for station in STATIONS]
    assert set(batch["time"]) == {np.datetime64("2024-03-10T12:00", "ms")}
    assert batch["relative_humidity"].mask.all()


def test_python_raises_the_drivers_error(tmp_path):
    (tmp_path / "empty.bufr").touch()
    gdal.UseExceptions()
    try:
        with pytest.raises(RuntimeError, match="empty.bufr: the file is empty"):
            gdal.OpenEx(str(tmp_path / "empty.bufr"))
    finally:
        gdal.DontUseExceptions()
