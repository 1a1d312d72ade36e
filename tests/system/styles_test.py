"""Reads the standard tables' symbols off QGIS's pictures, as a forecaster would.

Speeds are worked by hand with 1 m/s = 1.944 knots, to the nearest 5 knots.
"""
import math
from itertools import groupby

import numpy as np
import pytest
from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCoordinateTransformContext, QgsFeature,
                       QgsFeatureRequest, QgsGeometry, QgsMapRendererSequentialJob, QgsMapSettings, QgsPointXY,
                       QgsRectangle)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtXml import QDomDocument

from system.maps import Map, application, vector
from system.programs import SAMPLES, load

PIXELS_PER_MM, SIDE_MM = 20, 24
WINDS = {"surface": {}, "upper_air": {"pressure": 50000, "platform": "sonde"}, "satellite_winds": {}}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("styles") / "obs.gpkg"
    load(path, *(SAMPLES / name for name in ("synop.bufr", "temp.bufr", "ascat.bufr")))
    with application():
        yield path


class Plot:
    """One made-up row in the default style of its table, in the middle of a picture. Places are in mm, with y up."""

    def __init__(self, archive, table, place=(10, 50), scale=1e6, crs="EPSG:3857", rotation=0, **values):
        stored, style = vector(archive, table), QDomDocument()
        stored.exportNamedStyle(style)
        layer = stored.materialize(QgsFeatureRequest().setLimit(0))
        assert layer.importNamedStyle(style)[0]
        row = QgsFeature(layer.fields())
        row.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*place)))
        for name, value in {**WINDS[table], **values}.items():
            row[name] = value
        assert layer.dataProvider().addFeatures([row])[0]

        settings, crs = QgsMapSettings(), QgsCoordinateReferenceSystem(crs)
        x, y = QgsCoordinateTransform(layer.crs(), crs, QgsCoordinateTransformContext()).transform(*place)
        half, side = scale * SIDE_MM / 2000, SIDE_MM * PIXELS_PER_MM
        settings.setLayers([layer])
        settings.setDestinationCrs(crs)
        settings.setOutputDpi(25.4 * PIXELS_PER_MM)
        settings.setOutputSize(QSize(side, side))
        settings.setExtent(QgsRectangle(x - half, y - half, x + half, y + half))
        settings.setRotation(rotation)
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        image = job.renderedImage().convertToFormat(QImage.Format_RGBA8888)
        self.rgb = np.frombuffer(image.bits().asstring(4 * side * side), np.uint8).reshape(side, side, 4)[:, :, :3]
        self.ink = self.rgb.min(axis=2) < 190

    def inked(self, bearing, along, right=0.0):
        """At `along` mm towards a bearing, and `right` mm to the right of that line."""
        sin, cos = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
        x, y = along * sin + right * cos, along * cos - right * sin
        return self.ink[((SIDE_MM / 2 - y) * PIXELS_PER_MM).astype(int),
                        ((SIDE_MM / 2 + x) * PIXELS_PER_MM).astype(int)]

    def barb(self):
        """The bearing of its shaft, its knots, and the side of its feathers as seen from the station."""
        bearing = max(range(0, 360, 5), key=lambda each: self.inked(each, np.arange(1.5, 5, 0.05)).sum())
        along = np.arange(1.5, 10, 0.025)
        on_shaft = self.inked(bearing, along)
        assert on_shaft[:120].all(), "it has no shaft"
        length = along[on_shaft.argmin()]

        def strokes(right):
            return [0.025 * len(list(run)) for is_ink, run in groupby(self.inked(bearing, along, right)) if is_ink]

        for side, sign in ("right", 1), ("left", -1):
            if near := strokes(sign * 0.13 * length):
                pennants, whole = sum(width > 0.5 for width in near), len(strokes(sign * 0.3 * length))
                return bearing, 50 * pennants + 10 * (whole - pennants) + 5 * (len(near) - whole), side
        return bearing, 0, None

    def ring(self):
        """The greatest share of a circle around the station that is drawn."""
        return max(self.inked(np.arange(360), radius).mean() for radius in np.arange(0.65, 2.5, 0.05))

    def reach(self):
        rows, columns = np.nonzero(self.ink)
        middle = SIDE_MM * PIXELS_PER_MM / 2
        return np.hypot(rows - middle, columns - middle).max() / PIXELS_PER_MM


@pytest.mark.parametrize("table", WINDS)
def test_a_barb_gives_the_direction_and_speed_with_its_feathers_towards_low_pressure(archive, table):
    winds = (360, 1, 0), (45, 2.6, 5), (90, 5, 10), (200, 12.9, 25), (270, 33, 65), (315, 60, 115)
    for direction, speed, knots in winds:
        for latitude, side in (50, "right"), (-35, "left"):
            plot = Plot(archive, table, (10, latitude), wind_direction=direction, wind_speed=speed)
            assert plot.barb() == (direction % 360, knots, side if knots else None)


@pytest.mark.parametrize("view, bearing", [({"crs": "EPSG:3995", "place": (90, 70)}, 180),  # north is to the left
                                           ({"crs": "EPSG:3031", "place": (0, -90)}, 270),
                                           ({"rotation": 30}, 300)])
def test_a_west_wind_comes_from_true_west_in_any_view(archive, view, bearing):
    assert Plot(archive, "surface", wind_direction=270, wind_speed=10, **view).barb()[:2] == (bearing, 20)


def test_a_calm_a_variable_wind_and_a_missing_one_are_told_apart(archive):
    calm, variable, unknown, missing = (Plot(archive, "surface", wind_direction=direction, wind_speed=speed)
                                        for direction, speed in ((0, 0), (0, 3), (None, 3), (None, None)))
    assert calm.ring() == 1 and 0.4 < variable.ring() == unknown.ring() < 0.9 and missing.ring() == 0
    assert max(plot.reach() for plot in (calm, variable, missing)) < 2.5


def test_a_direction_with_no_speed_ends_in_a_cross(archive):
    plot = Plot(archive, "surface", wind_direction=90)
    assert all(plot.inked(90, 7.5 + along, right) for along in (-0.5, 0.5) for right in (-0.5, 0.5))


def test_a_satellites_direction_of_0_is_north(archive):
    assert Plot(archive, "satellite_winds", wind_direction=0, wind_speed=10).barb() == (0, 20, "right")


def test_at_world_scale_an_arrow_flies_with_the_wind(archive):
    plot = Plot(archive, "satellite_winds", scale=1e8, wind_direction=240, wind_speed=8)
    assert plot.inked(60, np.arange(-1.2, 1.2, 0.1)).all()
    assert (plot.inked(60, 0.5, 0.3), plot.inked(60, -0.5, 0.3)) == (True, False)  # its head


def test_a_sounding_shows_500_hpa_and_an_aircraft_its_own_level(archive):
    wind = {"wind_direction": 270, "wind_speed": 10}
    assert Plot(archive, "upper_air", pressure=51000, **wind).reach() < 1
    assert Plot(archive, "upper_air", platform="aircraft", pressure=23800, **wind).barb()[:2] == (270, 20)
    assert Plot(archive, "upper_air", platform="profiler", pressure=None, altitude=5500, **wind).barb()[:2] == (270, 20)


@pytest.mark.parametrize("percent, quarters, upright", [(0, 0, False), (10, 0, True), (25, 1, False), (38, 1, True),
                                                        (50, 2, True), (75, 3, True), (88, 4, False), (100, 4, True)])
def test_the_circle_is_filled_by_oktas(archive, percent, quarters, upright):
    plot = Plot(archive, "surface", cloud_cover=percent)
    assert plot.inked(np.array([45, 135, 225, 315]), 0.9).tolist() == [True] * quarters + [False] * (4 - quarters)
    assert plot.inked(180, 0.6) == upright


def test_the_figures_are_in_celsius_and_tenths_of_hectopascals(archive):
    def figures(**values):
        return Plot(archive, "surface", **values).ink

    bare, middle = figures(), SIDE_MM * PIXELS_PER_MM // 2
    for values, left, up in (({"air_temperature": 285}, True, True), ({"dewpoint_temperature": 285}, True, False),
                             ({"sea_level_pressure": 100530}, False, True)):
        rows, columns = np.nonzero(figures(**values) & ~bare)
        assert (set(columns < middle), set(rows < middle)) == ({left}, {up})

    layer = vector(archive, "surface")
    row = QgsFeature(layer.fields())
    context = layer.createExpressionContext()
    symbol, = (rule.symbol() for rule in layer.renderer().rootRule().children() if "dew point" in rule.label())
    for values, texts in ((285.0, 260.0, 100530), ["12", "-13", "053"]), ((272.9, 273.3, 99996), ["0", "0", "000"]):
        row["air_temperature"], row["dewpoint_temperature"], row["sea_level_pressure"] = values
        context.setFeature(row)
        assert [each.dataDefinedProperties().valueAsString(each.PropertyCharacter, context)[0]
                for each in symbol.symbolLayers()] == texts


def test_at_world_scale_a_station_is_a_dot_that_is_blue_in_frost_and_red_in_heat(archive):
    middle = SIDE_MM * PIXELS_PER_MM // 2
    for kelvin, strongest in (258, 2), (308, 0):
        plot = Plot(archive, "surface", scale=1e8, air_temperature=kelvin, wind_direction=270, wind_speed=10)
        assert plot.reach() < 1 and plot.rgb[middle, middle].argmax() == strongest


def test_a_loaded_report_has_its_barb_on_the_map(archive):
    layer = vector(archive, "surface")
    station = next(layer.getFeatures("wind_speed > 3 AND wind_direction > 0"))
    x, y = station.geometry().asPoint()
    drawn = Map([layer], (x - 0.1, y - 0.1, x + 0.1, y + 0.1), (400, 400))
    step = 5 * drawn.settings.outputDpi() / 25.4 * 0.2 / 400  # 5 mm
    angle = math.radians(station["wind_direction"])
    upwind, downwind = (drawn.is_drawn(x + sign * step * math.sin(angle), y + sign * step * math.cos(angle))
                        for sign in (1, -1))
    assert (upwind, downwind) == (True, False) and layer.temporalProperties().isActive()
