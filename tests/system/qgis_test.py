"""Opens the samples in QGIS as a user does, with no styling, and looks at what it draws.

The expected places and values are those that the samples' generators were given.
"""
import re
import sys
from pathlib import Path

import pytest
from qgis.core import (Qgis, QgsApplication, QgsCoordinateTransformContext, QgsDateTimeRange, QgsMeshLayer,
                       QgsProviderRegistry, QgsRasterLayer)
from qgis.PyQt.QtCore import QDateTime, Qt
from qgis.PyQt.QtGui import QImage

from samples.rasters import classes, places
from system import picture
from system.maps import Map, application, vector
from system.programs import ROOT, SAMPLES, load, output, without_plugin

CLOUD_MASK = str(SAMPLES / "cloud_mask.grib2")
ATLANTIC = (-45, 30, 15, 70)


@pytest.fixture(scope="module", autouse=True)
def qgis():
    with application():
        yield


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("archive") / "obs.gpkg"
    load(path, *SAMPLES.glob("*.bufr"), CLOUD_MASK)
    return path


@pytest.fixture(params=["file", "archive"])
def open_layer(request, archive):
    return lambda file, name: vector(SAMPLES / file if request.param == "file" else archive, name)


def offered(path, flags=Qgis.SublayerQueryFlag.ResolveGeometryType):
    """What QGIS offers when the file is dropped on it."""
    return QgsProviderRegistry.instance().querySublayers(str(path), flags)


def shown(layer, feature, name):
    """A column's heading and a cell's text in the attribute table."""
    index = layer.fields().indexOf(name)
    widget = layer.editorWidgetSetup(index)
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(widget.type())
    return layer.attributeDisplayName(index), formatter.representValue(layer, index, widget.config(), None,
                                                                       feature[index])


def test_the_file_dialogs_have_filters():
    registry = QgsProviderRegistry.instance()
    assert "*.bufr" in registry.fileVectorFilters() and "*.crex" in registry.fileVectorFilters()
    # Ours leaves the usual extensions to GDAL's GRIB driver, which must stay the writer that they choose.
    assert re.search(r";;WMO GRIB edition 2 +\(\*\.grib ", registry.fileRasterFilters())
    supported = re.search(r"All supported files \((.*?)\)", registry.fileRasterFilters())[1].split()
    assert {"*.grib2", "*.grb2", "*.grib", "*.grb"} <= set(supported)


@pytest.mark.parametrize("path", [*sorted(SAMPLES.glob("*.bufr")), SAMPLES / "trackob.crex", Path(CLOUD_MASK)],
                         ids=lambda path: path.name)
def test_a_file_is_listed_in_the_browser_and_its_layers_open(path):
    assert offered(path, Qgis.SublayerQueryFlag.FastScan)
    details = [each for each in offered(path) if each.providerKey() != "mdal"]
    assert details
    for each in details:
        layer = each.toLayer(each.LayerOptions(QgsCoordinateTransformContext()))
        assert layer.isValid() and (layer.crs().isValid() or each.featureCount() == 0), each.uri()


def test_the_cloud_mask_draws_in_place_with_a_labelled_legend():
    layer = QgsRasterLayer(CLOUD_MASK)
    labels, colours = zip(*((entry.label, entry.color) for entry in layer.renderer().classes()))
    assert labels == ("Clear over water", "Clear over land", "Cloud", "No data")
    drawn = Map([layer], (-30, -30, 50, 60), (1200, 1350))
    figures, (lon, lat) = classes(), places()
    seen = []
    for row in range(100, 900, 7):
        for column in range(400, 850, 7):
            around = figures[row - 1:row + 2, column - 1:column + 2]
            if around.min() == around.max() and -29 < lon[row, column] < 49 and lat[row, column] < 59:
                assert drawn.colour(lon[row, column], lat[row, column]) == colours[around.min()], (row, column)
                seen.append(around.min())
    assert set(seen) == {0, 1, 2} and len(seen) > 3000


def test_the_cloud_mask_keeps_its_field_as_a_mesh():
    layer = QgsMeshLayer(CLOUD_MASK, "mesh", "mdal")
    assert layer.isValid() and layer.datasetGroupCount() == 1


def test_ascat_draws_as_a_swath_with_readable_fields(open_layer):
    layer = open_layer("ascat.bufr", "ascat")
    drawn = Map([layer], ATLANTIC)
    assert (drawn.is_drawn(-22, 50), drawn.is_drawn(-40, 50), drawn.is_drawn(-22, 65)) == (True, False, False)
    first = next(layer.getFeatures())
    assert shown(layer, first, "satellite_identifier") == ("Satellite identifier", "METOP-1 (METOP-B)")
    assert shown(layer, first, "model_wind_speed_at_10m")[0] == "Model wind speed at 10 m [m/s]"


def test_a_sondes_levels_drift_away_from_its_station(open_layer):
    layer = open_layer("temp.bufr", "temp_level")
    levels = [level for level in layer.getFeatures() if level["message"] == 1]
    assert levels[0].geometry().asPoint().distance(-10.24, 51.94) < 0.01
    top = (-10.24 + levels[-1]["longitude_displacement"], 51.94 + levels[-1]["latitude_displacement"])
    assert top[0] > -9.5
    drawn = Map([layer], (-12, 50, -6, 54))
    assert (drawn.is_drawn(-10.24, 51.94), drawn.is_drawn(*top), drawn.is_drawn(-11, 51)) == (True, True, False)


def test_a_sigmet_draws_as_an_area(open_layer):
    layer = open_layer("sigmet.bufr", "sigmet_ash_outline")
    drawn = Map([layer], ATLANTIC)
    assert (drawn.is_drawn(-10, 62.5), drawn.is_drawn(-18, 61)) == (True, False)


def test_a_sigmet_across_the_antimeridian_does_not_circle_the_world(open_layer):
    drawn = Map([open_layer("sigmet.bufr", "sigmet_turbulence_outline")], (-180, -90, 180, 90), (720, 360))
    assert [drawn.is_drawn(lon, 48.5) for lon in (177, -176, -5, 90, -90)] == [True, True, True, False, False]


def test_codes_show_their_meanings(open_layer):
    layer = open_layer("synop.bufr", "synop")
    (valentia,) = (station for station in layer.getFeatures() if station["station_number"] == 10 and
                   station["station_or_site_name"] == "VALENTIA")
    heading, meaning = shown(layer, valentia, "present_weather")
    assert heading == "Present weather" and meaning.lower().startswith("rain, not freezing, continuous")


def minutes(first, last):
    start = QDateTime.fromString("2024-03-10T12:00:00Z", Qt.ISODate)
    return QgsDateTimeRange(start.addSecs(60 * first), start.addSecs(60 * last))


def test_the_temporal_controller_steps_along_the_archives_swath(archive):
    """The satellite passes 42 N in the first minute, and 58 N in the fifth."""
    layer = vector(archive, "ascat")
    for span, expected in ((minutes(0, 1), (True, False)), (minutes(4, 6), (False, True)),
                           (minutes(-60, -1), (False, False))):
        drawn = Map([layer], ATLANTIC, time=span)
        assert (drawn.is_drawn(-22, 42), drawn.is_drawn(-22, 58)) == expected


def test_the_archive_opens_without_the_plugin(archive):
    script = """
import re
import sys
from osgeo import gdal
from system.maps import Map, application, vector
with application():
    layer = vector(sys.argv[1], "ascat")
    print(gdal.GetDriverByName("BUFR"), layer.featureCount(), Map([layer], (-45, 30, 15, 70)).is_drawn(-22, 50),
          layer.temporalProperties().isActive(), layer.temporalProperties().startField())
    del layer
"""
    printed = output(sys.executable, "-c", script, archive, env=without_plugin(), cwd=ROOT / "tests")
    assert printed.split() == ["None", "968", "True", "True", "time"]


def test_the_picture_in_the_manual_is_what_its_script_draws(tmp_path):
    picture.draw(tmp_path / "samples.png")
    ours, kept = (QImage(str(folder / "samples.png")) for folder in (tmp_path, ROOT / "docs"))
    spots = [(x, y) for x in range(0, picture.WIDTH, 5) for y in range(0, picture.HEIGHT, 5)]
    assert sum(ours.pixel(*spot) != kept.pixel(*spot) for spot in spots) < len(spots) / 25  # fonts may differ
