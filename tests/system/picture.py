#!/usr/bin/python3
"""Draw the samples with QGIS, as docs/samples.png shows them. GDAL must find the plugin."""
import argparse
import sys
from pathlib import Path

from qgis.core import (Qgis, QgsFillSymbol, QgsGraduatedSymbolRenderer, QgsLayerTree, QgsLayerTreeModel,
                       QgsLegendRenderer, QgsLegendSettings, QgsLegendStyle, QgsMarkerSymbol, QgsPalLayerSettings,
                       QgsPalettedRasterRenderer, QgsProperty, QgsRasterLayer, QgsRenderContext, QgsRendererRange,
                       QgsSymbolLayer, QgsVectorLayerSimpleLabeling)
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from system.maps import Map, application, vector  # noqa: E402
from system.programs import SAMPLES  # noqa: E402

WIDTH, HEIGHT, LEGEND_WIDTH = 820, 600, 250
LAMBERT = "PROJ:+proj=laea +lat_0=51 +lon_0=-9 +datum=WGS84"
EXTENT = (-2.25e6, -1.55e6, 2.25e6, 1.75e6)


def marker(name, size, colour, outline="black"):
    return QgsMarkerSymbol.createSimple({"name": name, "size": str(size), "color": colour, "outline_color": outline})


def styled(file, name, title, symbol):
    layer = vector(SAMPLES / file, name)
    layer.setName(title)
    layer.renderer().setSymbol(symbol)
    return layer


def labelled(layer, expression):
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression, settings.dist = expression, True, 1
    text = settings.format()
    text.setFont(QFont("DejaVu Sans"))
    text.setSize(8.5)
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.6)
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
    return layer


def winds():
    layer = styled("ascat.bufr", "ascat", "ASCAT wind (m/s)", marker("arrow", 2, "black"))
    ranges = []
    for low, high, colour in ((0, 12, "#35b7a5"), (12, 17, "#fe9929"), (17, 22, "#e31a1c"), (22, 30, "#7a0177")):
        arrow = marker("arrow", 2.4, colour, "transparent")
        arrow.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.PropertyAngle,
                                                    QgsProperty.fromExpression("model_wind_direction_at_10m + 180"))
        ranges.append(QgsRendererRange(low, high, arrow, f"{low} to {high}"))
    layer.setRenderer(QgsGraduatedSymbolRenderer("model_wind_speed_at_10m", ranges))
    return layer


def cloud_mask():
    """With the driver's own colours and labels, less the clear class, which a printed legend shows as black."""
    layer = QgsRasterLayer(str(SAMPLES / "cloud_mask.grib2"), "Meteosat (GRIB2)")
    opaque = [entry for entry in layer.renderer().classes() if entry.color.alpha()]
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, opaque))
    return layer


def layers():
    hatched = QgsFillSymbol.createSimple({"color": "#b30000", "style": "b_diagonal", "outline_color": "#b30000",
                                          "outline_width": "0.5"})
    return [labelled(styled("synop.bufr", "synop", "SYNOP (°C)", marker("circle", 2, "white")),
                     "round(air_temperature - 273.15)"),
            styled("temp.bufr", "temp_level", "Radiosonde levels", marker("circle", 1.3, "#ff00c8", "transparent")),
            styled("trackob.crex", "trackob_point", "Ship's track (CREX)", marker("diamond", 2.2, "#00e5ff")),
            styled("sigmet.bufr", "sigmet_ash_outline", "SIGMET for ash", hatched),
            winds(),
            cloud_mask()]


def draw_legend(painter, shown):
    tree = QgsLayerTree()
    for layer in shown:
        tree.addLayer(layer)
    model, settings = QgsLayerTreeModel(tree), QgsLegendSettings()
    settings.setTitle("Made-up samples")
    for part, size in ((QgsLegendStyle.Title, 12), (QgsLegendStyle.Subgroup, 10), (QgsLegendStyle.SymbolLabel, 9)):
        style = settings.style(part)
        style.setFont(QFont("DejaVu Sans", size))
        settings.setStyle(part, style)
    painter.setRenderHint(QPainter.Antialiasing)
    context = QgsRenderContext.fromQPainter(painter)
    context.setFlag(Qgis.RenderContextFlag.Antialiasing)
    painter.translate(WIDTH + 4, 4)
    painter.scale(context.scaleFactor(), context.scaleFactor())
    QgsLegendRenderer(model, settings).drawLegend(context)


def draw(path):
    shown = layers()
    image = QImage(WIDTH + LEGEND_WIDTH, HEIGHT, QImage.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    painter.drawImage(0, 0, Map(shown, EXTENT, (WIDTH, HEIGHT), LAMBERT).image)
    draw_legend(painter, shown)
    painter.end()
    if not image.save(str(path)):
        raise OSError(f"{path} can't be written")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("png", type=Path)
    with application():
        draw(parser.parse_args().png)
