#!/usr/bin/python3
"""Write the GRIB2 sample into a folder. It is made up: imaginary clouds over roughly sketched continents."""
import argparse
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from samples.observations import KM_PER_DEGREE, STORM  # noqa: E402
from support import grib2  # noqa: E402

SATELLITE_LONGITUDE, SIZE, STEP = 9.5, 1237, 3 * 3000.403165817
WATER, LAND, CLOUD, NO_DATA = range(4)
# Outlines, as longitude and latitude in turn.
LANDS = [
    # Africa
    "-5.9 35.8 -2 35.1 3 36.8 10 37.3 11.1 35.2 10.1 34 15.2 32.4 15.8 31.4 19.3 30.3 20.1 32.2 22 32.9 29 30.8 "
    "32.3 31.3 32.6 29.6 35.7 23.5 37.2 21 38.5 18 43.3 12 44 10.4 51.2 11.8 48 4.5 41.5 -1.7 38.8 -6 40.7 -14.5 "
    "34.7 -20 35.5 -24 32.8 -25.7 32.3 -28.7 27 -33.6 20 -34.8 18.3 -34 15.2 -27 11.7 -17.5 13.8 -11 8.8 -1 9.7 3.8 "
    "6 4.3 4.5 6.3 -2 4.8 -7.6 4.4 -13 8 -16.7 12.3 -17.4 14.7 -16 18.5 -17 21 -14.4 26.2 -9.7 30 -9.2 32.6",
    # Eurasia
    "-5.6 36 -6.9 37.2 -8.9 37 -9.5 38.8 -8.7 41.2 -9.2 43.1 -7.8 43.7 -1.7 43.4 -1.2 46 -4.7 48.5 -1.5 48.7 -1.9 49.7 "
    "0 49.4 1.7 50.9 3.8 51.6 4.8 53 8.8 53.8 8.2 56.8 10.5 57.7 10.8 56.3 9.6 55.2 11 54 14.2 53.9 18.4 54.8 21 55.2 "
    "21.6 57.4 24.3 57.3 23.5 59.2 30 60 23 59.9 21.2 62.8 25.4 65 22.3 65.8 17.2 61.7 18.9 59.9 16.6 58.3 15.9 56.1 "
    "12.9 55.4 10.7 59.5 7.2 58 5.3 59.3 5 62 11 64.8 16 69 26 71 41 67 70 70 100 70 100 20 90 22 80.2 15.5 77.5 8 "
    "72.8 19 66.8 25.4 57.3 25.8 51.4 27.9 48.5 30.3 50.3 25.7 52 24 56.3 26.2 59.8 22.4 55 17 43.5 12.7 42.7 16.7 "
    "39 21.5 35 28 32.6 30 32.4 31.1 34.3 31.3 36 36.7 32.8 36 30.6 36.8 27.5 36.7 26.2 40 29 41.1 35 42 38 40.9 "
    "41.6 41.7 36.8 45.2 33.8 44.4 31 46.6 27.6 42.6 28.8 41.2 24 40.8 22.6 40.2 24 37.8 22.4 36.5 19.4 40.4 "
    "19.5 41.8 13.5 45.7 12.3 45.2 14.2 42.4 18.5 40.1 16.7 40.4 17.1 39 15.7 37.9 15.7 40 11.1 42.4 8.9 44.4 6.3 43.1 "
    "3.3 43.3 3.2 41.9 0.8 41 -0.3 39.5 0.2 38.8 -2.1 36.7",
    # South America
    "-80 9 -62 10.7 -52 5 -50 0 -40 -2.8 -35.2 -5.5 -35 -9 -38.9 -13.3 -41 -22 -48.5 -25.7 -48.8 -28.6 -54 -34.7 "
    "-58.4 -34.3 -57.5 -38.2 -65 -41 -69 -51 -65.3 -54.9 -75 -52 -70.3 -18.5 -81 -5",
    # Great Britain, Ireland, Iceland, Greenland, Madagascar, Sicily, and Sardinia with Corsica
    "-5.6 50 1.3 51.1 1.7 52.7 0.2 53.3 -2.8 56 -1.8 57.6 -4 57.7 -3 58.6 -5 58.6 -6 56.5 -4.9 54.7 -3 54 -4.6 53.2 "
    "-5.2 51.8 -3 51.4",
    "-10.2 51.6 -6.3 52.2 -5.5 54.5 -7.3 55.3 -10 54.2",
    "-22.6 63.8 -18.7 63.4 -13.6 65 -16 66.5 -23.5 66.2",
    "-44 60 -40 65 -22 70 -18 80 -60 80 -53.5 66.5",
    "49.3 -12 50.4 -15.5 47 -25 44 -25 43.3 -22 44.4 -16.3",
    "12.5 38 15.6 38.2 15.1 36.7",
    "8.4 39 9.6 39.2 9.4 43 8.2 41",
]


def places():
    """Longitude and latitude of each pixel, north up, where its line of sight meets the Earth; NaN in space."""
    major, minor, height = 6378169, 6356583.8, 35785831
    scan = (np.arange(SIZE) - SIZE // 2) * STEP / height
    east, north = np.meshgrid(scan, -scan)
    x, y, z = -np.cos(east) * np.cos(north), np.sin(east) * np.cos(north), np.sin(north)
    distance, flat = major + height, (major / minor) ** 2
    square = x * x + y * y + flat * z * z
    with np.errstate(invalid="ignore"):
        reach = (-x * distance - np.sqrt((x * distance) ** 2 - square * (distance ** 2 - major ** 2))) / square
    x, y, z = distance + reach * x, reach * y, reach * z
    return SATELLITE_LONGITUDE + np.degrees(np.arctan2(y, x)), np.degrees(np.arctan(flat * z / np.hypot(x, y)))


def is_inside(outline, lon, lat):
    corners = np.array(outline.split(), float).reshape(-1, 2)
    inside = np.zeros(lon.shape, bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, 1, axis=0)):
        if y0 != y1:
            inside ^= ((y0 > lat) != (y1 > lat)) & (lon < x0 + (lat - y0) * (x1 - x0) / (y1 - y0))
    return inside


def is_cloudy(lon, lat):
    """Belts of ragged cloud at the equator and in the westerlies, and the storm's spiral."""
    random = np.random.RandomState(10)
    texture = 0
    for frequency in np.geomspace(0.08, 3.5, 48):
        heading, phase = random.uniform(0, 2 * np.pi, 2)
        texture += np.sin(frequency * (0.7 * lon * np.cos(heading) + lat * np.sin(heading)) + phase) / frequency ** 0.55
    belts = 1.1 * np.exp(-((lat - 2) / 6) ** 2) + 1.4 * np.exp(-((lat + 52) / 13) ** 2) + np.exp(-((lat - 68) / 9) ** 2)
    x, y = (lon - STORM[0]) * np.cos(np.radians(lat)), lat - STORM[1]
    km = np.hypot(x, y) * KM_PER_DEGREE
    spiral = (1.6 + 2.6 * np.cos(np.arctan2(y, x) + km / 130)) * np.exp(-(km / 1300) ** 2)
    return texture / np.nanstd(texture) + belts + spiral > 1.3


def classes():
    lon, lat = places()
    land = np.any([is_inside(outline, lon, lat) for outline in LANDS], axis=0)
    return np.select([np.isnan(lon), is_cloudy(lon, lat), land], [NO_DATA, CLOUD, LAND], WATER)


def cloud_mask():
    """Stored from the south-east corner, as EUMETSAT does."""
    view = grib2.space_view((SIZE, SIZE), (619, 619), diameters=(1207, 1203), place=(0, SATELLITE_LONGITUDE))
    return grib2.message(view, grib2.seviri_product((0, 7)), grib2.png(classes()[::-1, ::-1], 2), discipline=3,
                         centre=grib2.EUMETSAT)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    (parser.parse_args().folder / "cloud_mask.grib2").write_bytes(cloud_mask())
