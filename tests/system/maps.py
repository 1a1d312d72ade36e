"""Opens and draws layers in a QGIS that has no screen."""
import contextlib
import os
import tempfile

from qgis.core import (QgsApplication, QgsCoordinateReferenceSystem, QgsMapRendererCustomPainterJob, QgsMapSettings,
                       QgsPointXY, QgsRectangle, QgsVectorLayer)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter


@contextlib.contextmanager
def application():
    with tempfile.TemporaryDirectory() as profile:
        os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=profile, XDG_RUNTIME_DIR=profile)
        running = QgsApplication([], True, profile)
        running.initQgis()
        yield running


def vector(path, name):
    layer = QgsVectorLayer(f"{path}|layername={name}", name, "ogr")
    assert layer.isValid(), f"{path} has no layer {name}"
    layer.loadDefaultStyle()  # as the desktop does; QGIS 3.22's constructor forgets a style's temporal settings
    return layer


class Map:
    """Layers, the first on top, on white."""

    def __init__(self, layers, extent, size=(600, 400), crs="EPSG:4326", time=None):
        self.settings = settings = QgsMapSettings()
        settings.setLayers(layers)
        settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
        settings.setOutputSize(QSize(*size))
        settings.setExtent(QgsRectangle(*extent))
        if time:
            settings.setIsTemporal(True)
            settings.setTemporalRange(time)
        self.image = QImage(*size, QImage.Format_ARGB32_Premultiplied)
        painter = QPainter(self.image)
        job = QgsMapRendererCustomPainterJob(settings, painter)
        job.renderSynchronously()
        painter.end()
        assert [error.message for error in job.errors()] == []

    def colour(self, x, y):
        pixel = self.settings.mapToPixel().transform(QgsPointXY(x, y))
        assert self.image.valid(int(pixel.x()), int(pixel.y()))
        return self.image.pixelColor(int(pixel.x()), int(pixel.y()))

    def is_drawn(self, x, y):
        return self.colour(x, y) != QColor("white")
