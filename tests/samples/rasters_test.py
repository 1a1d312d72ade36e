from pathlib import Path

import numpy as np
from osgeo import gdal

from samples.rasters import classes


def test_the_cloud_mask_shows_what_its_generator_draws():
    shown = gdal.Open(str(Path(__file__).parent / "cloud_mask.grib2")).ReadAsArray()
    assert np.count_nonzero(shown != classes()) < 10  # a sine's last digit may differ between processors
