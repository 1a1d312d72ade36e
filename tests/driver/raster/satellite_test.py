import math
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

SAMPLE = str(Path(__file__).parents[2] / "samples/cloud_mask.grib2")
SEVIRI = 3000.403165817
SECTOR = g.space_view((8, 6), (1856, 1856), sector=(1700, 3300))


def extent(dataset):
    west, step_x, _, north, _, step_y = dataset.GetGeoTransform()
    return west, north + dataset.RasterYSize * step_y, west + dataset.RasterXSize * step_x, north


def eumetsat(parameter, values, width=8, **keys):
    blank = g.blank(SECTOR, g.seviri_product(parameter), discipline=3, centre=g.EUMETSAT)
    return g.encode(blank, np.resize(values, 48), width=width, **keys)


def as_shown(values):
    return np.resize(values, (6, 8))[::-1, ::-1]


def test_meteosat_lies_on_its_nominal_grid_whatever_dy_says(opened):
    dataset = opened(g.blank(g.space_view((3712, 3712), (1856, 1856), (3622, 3568), (0, 41.5))))
    assert extent(dataset) == pytest.approx((-5570248.48, -5567248.07, 5567248.07, 5570248.48), abs=0.01)
    assert dataset.GetSpatialRef().GetProjParm("central_meridian") == 41.5


def test_the_header_geometry_follows_the_template(opened):
    dataset = opened(g.blank(SECTOR), GEOMETRY="HEADER")
    across = 6378140 * 5.6107 * 2 * math.asin(1 / 6.6107)
    assert dataset.GetGeoTransform()[1::4] == pytest.approx((across / 3622, -across * 6356755 / 6378140 / 3610))
    assert dataset.GetMetadataItem("GRIB_GEOMETRY") == "HEADER"


def test_a_camera_at_infinity_gives_an_orthographic_view(opened):
    dataset = opened(g.blank(g.space_view((9, 9), (5, 5), (9, 9), distance=None, shape=g.earth(0))))
    assert "+proj=ortho" in dataset.GetSpatialRef().ExportToProj4()
    assert extent(dataset) == pytest.approx(np.array([-1, -1, 1, 1]) * 6367470)


@pytest.mark.parametrize("options, east, north", [
    ({}, 0, 0), ({"PIXEL_ORIGIN": "0"}, SEVIRI, -SEVIRI), ({"PIXEL_ORIGIN": "edge"}, SEVIRI / 2, -SEVIRI / 2),
    ({"PRE_2017_SHIFT": "YES"}, 1500, -1500)])
def test_options_move_a_sector(opened, options, east, north):
    # The first stored pixel, in the south-east, is number 1701 from the east and 3301 from the south.
    corner = extent(opened(g.blank(SECTOR), **options))[1:3]
    assert corner == pytest.approx(((3301 - 1856 - 0.5) * SEVIRI + north, (1856 - 1701 + 0.5) * SEVIRI + east))


def test_a_mistyped_option_is_an_error(opened):
    with pytest.raises(RuntimeError, match="PIXEL_ORIGIN is '2'"):
        opened(g.blank(SECTOR), PIXEL_ORIGIN=2)


@pytest.mark.parametrize("packing, width", [("grid_simple", 8), ("grid_simple", 16), ("grid_jpeg", 8)])
@pytest.mark.parametrize("parameter, name, figures, last_class, clear", [
    ((0, 7), "Cloud mask", [0, 1, 2, 3], "No data", [3]),
    ((0, 8), "Pixel scene type", [0, 17, 101, 108], "High cloud/cirrus", [0]),
    ((0, 9), "Fire detection indicator", [0, 3, 1, 2], "Probable fire detected", [3]),
    ((1, 3), "Cloud top height quality indicator", [0, 3, 2, 1], "Fog in segment", [])])
def test_a_coded_product_has_a_legend(opened, parameter, name, figures, last_class, clear, packing, width):
    band = opened(eumetsat(parameter, figures + [np.nan], width, packing=packing)).GetRasterBand(1)
    assert (band.DataType, band.GetDescription(), band.GetNoDataValue()) == (gdal.GDT_Byte, name, 255)
    np.testing.assert_array_equal(band.ReadAsArray(), as_shown(figures + [255]))
    assert band.GetCategoryNames()[figures[-1]] == last_class
    colours = {figure: band.GetColorTable().GetColorEntry(figure) for figure in figures}
    assert len(set(colours.values())) == 4 and [figure for figure in figures if colours[figure][3] == 0] == clear
    table = band.GetDefaultRAT()
    assert table.GetValueAsString(table.GetRowOfValue(figures[-1]), table.GetColOfUsage(gdal.GFU_Name)) == last_class


@pytest.mark.parametrize("parameter, comment, values", [
    ((1, 1), "Instantaneous rain rate [kg m-2 s-1]", [0, 0.00004, 0.0097]),
    ((1, 2), "Cloud top height [m]", [320, 9600, np.nan]),
    ((1, 9), "Reflectance in 0.6 micron channel [%]", [4.5, 31.25, np.nan])])
def test_a_quantity_keeps_its_fractions_though_called_integer(opened, parameter, comment, values):
    data = eumetsat(parameter, values, 16, typeOfOriginalFieldValues=1)
    band = opened(data).GetRasterBand(1)
    assert band.GetMetadataItem("GRIB_COMMENT") == comment and f"[{band.GetUnitType()}]" in comment
    assert band.DataType == gdal.GDT_Float32 and math.isnan(band.GetNoDataValue())
    np.testing.assert_allclose(band.ReadAsArray(), as_shown(values), rtol=3e-3)


def test_a_height_and_its_quality_share_a_dataset(opened):
    dataset = opened(eumetsat((1, 2), [320, 9600], 16) + eumetsat((1, 3), [0, 2]))
    quality = dataset.GetRasterBand(2)
    assert quality.DataType == gdal.GDT_Float32 and quality.GetColorInterpretation() == gdal.GCI_PaletteIndex
    assert quality.GetColorTable().GetCount() == 4 and dataset.GetRasterBand(1).GetColorTable() is None
    assert quality.GetCategoryNames()[2] == "Poor quality height estimation"


def test_a_coded_field_with_fractions_is_never_rounded_in_silence(opened):
    data = eumetsat((0, 7), [0, 1.5, 3])
    with pytest.raises(RuntimeError, match="1.5.*CATEGORIES=NO"):
        opened(data).GetRasterBand(1).ReadRaster()
    assert opened(data, CATEGORIES="NO").GetRasterBand(1).GetColorTable() is None
    np.testing.assert_array_equal(opened(data, CATEGORIES="NO").ReadAsArray(), as_shown([0, 1.5, 3]))


def test_a_cog_keeps_the_place_and_the_colours(tmp_path):
    source = gdal.Open(SAMPLE)
    gdal.Translate(str(tmp_path / "cog.tif"), source, format="COG")
    copy = gdal.Open(str(tmp_path / "cog.tif"))
    assert copy.GetGeoTransform() == source.GetGeoTransform()
    crs = copy.GetSpatialRef()
    assert (crs.GetProjParm("central_meridian"), crs.GetProjParm("satellite_height")) == (9.5, 35785831)
    assert (crs.GetSemiMajor(), crs.GetSemiMinor()) == pytest.approx((6378169, 6356583.8), abs=1e-3)
    np.testing.assert_array_equal(copy.ReadAsArray(), source.ReadAsArray())
    tables = [dataset.GetRasterBand(1).GetColorTable() for dataset in (source, copy)]
    assert all(tables[0].GetColorEntry(i)[:3] == tables[1].GetColorEntry(i)[:3] for i in range(4))


def test_gdallocationinfo_answers_from_the_right_pixel(saved):
    # Paris from 9.5 E, by the normalized geostationary projection of CGMS.
    lon, lat = math.radians(2.35 - 9.5), math.atan((6356583.8 / 6378169) ** 2 * math.tan(math.radians(48.85)))
    radius = 6356583.8 / math.sqrt(1 - 0.00675701 * math.cos(lat) ** 2)
    x, y = 42164000 - radius * math.cos(lat) * math.cos(lon), radius * math.cos(lat) * math.sin(lon)
    west, north = (round(angle * 35785831 / SEVIRI)
                   for angle in (math.atan(-y / x), math.atan(radius * math.sin(lat) / math.hypot(x, y))))
    path = saved(g.counting(g.space_view((20, 20), (1856, 1856), place=(0, 9.5), sector=(2010, 3335))))
    answer = subprocess.check_output(["gdallocationinfo", "-valonly", "-wgs84", path, "2.35", "48.85"], text=True)
    assert int(answer) == (1856 + north - 3336) * 20 + (1856 + west - 2011)
