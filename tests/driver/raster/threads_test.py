from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

SIDE = 300
PACKINGS = ["grid_jpeg", "grid_ccsds", "grid_simple", lambda codes: g.png(codes, 16),
            lambda codes: g.grouped(codes, 2, length=500)] * 2


@pytest.fixture(scope="module")
def fields():
    values = np.random.default_rng(5).integers(0, 4000, (len(PACKINGS), SIDE, SIDE))
    values[:, 0, 0] = 0
    grid = g.space_view((SIDE, SIDE), (150, 150), scanning=0)
    return b"".join(g.encode(g.blank(grid), each, packing) if isinstance(packing, str)
                    else g.message(grid, g.product(), packing(each))
                    for each, packing in zip(values, PACKINGS)), values


@pytest.mark.parametrize("cache", ["1", "512"])
def test_threads_give_the_same_values(opened, configure, fields, cache):
    configure(GDAL_NUM_THREADS="3", METCODES_CACHE_MB=cache)
    dataset = opened(fields[0])
    np.testing.assert_array_equal(dataset.ReadAsArray(5, 7, 100, 90), fields[1][:, 7:97, 5:105])
    np.testing.assert_array_equal(dataset.ReadAsArray(), fields[1])


def test_a_dataset_closes_while_threads_read_ahead(saved, configure, fields):
    configure(GDAL_NUM_THREADS="4")
    np.testing.assert_array_equal(gdal.Open(saved(fields[0])).ReadAsArray(band_list=[1, 2]), fields[1][:2])


def test_separate_datasets_are_read_from_separate_threads(saved, fields):
    path = saved(fields[0])
    with ThreadPoolExecutor(4) as pool:
        for values in pool.map(lambda _: gdal.Open(path).ReadAsArray(), range(4)):
            np.testing.assert_array_equal(values, fields[1])
