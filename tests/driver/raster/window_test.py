"""Windows that are decoded on their own, and pictures that are smaller than their window."""
import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

WIDTH, HEIGHT = 1440, 701


@pytest.fixture(scope="module")
def stored():
    """Sections 5 to 7 of a JPEG 2000 field, and its values."""
    values = np.add.outer(np.arange(HEIGHT) * 7 % 501, np.arange(WIDTH) * 3 % 1009)
    data = g.encode(g.blank(g.lat_lon((WIDTH, HEIGHT), steps=(0.01, 0.01))), values, "grid_jpeg", 11)
    return data[int(g.decode(data, "offsetSection5")[0]):-4], values


def field(sections, grid):
    return g.message(grid, g.product(), sections)


@pytest.mark.parametrize("grid, as_raster", [
    (g.space_view((WIDTH, HEIGHT), (700, 350), scanning=0), lambda values: values),
    (g.space_view((WIDTH, HEIGHT), (700, 350), scanning=192), lambda values: values[::-1, ::-1]),
    (g.space_view((HEIGHT, WIDTH), (700, 350), scanning=160), lambda values: values.T[:, ::-1]),
    (g.space_view((HEIGHT, WIDTH), (700, 350), scanning=0), lambda values: values.reshape(WIDTH, HEIGHT)),
    (g.lat_lon((WIDTH, HEIGHT), (87.5, 0), steps=(0.25, 0.25)), lambda values: np.roll(values, WIDTH // 2, 1)),
], ids=["north-west", "south-east", "by column", "other lines than the image's", "rolled"])
def test_windows_of_jpeg_2000_hold_what_the_field_holds(opened, stored, grid, as_raster):
    expected, random = as_raster(stored[1]), np.random.default_rng(4)
    rows, columns = expected.shape
    for first in (0, 0, 1, 1), (columns - 33, rows - 65, 33, 65), (columns // 2 - 9, 301, 40, 3):
        dataset = opened(field(stored[0], grid))
        for x, y, width, height in first, *random.integers(1, [600, 600, 99, 99], (3, 4)).tolist():
            np.testing.assert_array_equal(dataset.ReadAsArray(x, y, width, height), expected[y:y + height, x:x + width])


@pytest.mark.parametrize("scanning", [0, 192, 32])
@pytest.mark.parametrize("kind", [gdal.GDT_Float32, gdal.GDT_Int16])
def test_a_view_has_the_pixels_that_gdal_would_choose(opened, scanning, kind):
    dataset = opened(g.counting(g.space_view((180, 120), (90, 60), scanning=scanning)))
    in_blocks = gdal.Translate("/vsimem/blocks.tif", dataset)
    for window, size in [((0, 0, 180, 120), (90, 60)), ((0, 0, 180, 120), (77, 31)), ((13, 7, 100, 90), (1, 1)),
                         ((10.4, 3.7, 99.2, 80.6), (40, 33)), ((0, 0, 180, 120), (180, 40)), ((5, 5, 10, 10), (25, 4))]:
        found, expected = (each.GetRasterBand(1).ReadRaster(*window, *size, kind) for each in (dataset, in_blocks))
        assert found == expected, (window, size)
    gdal.Unlink("/vsimem/blocks.tif")
