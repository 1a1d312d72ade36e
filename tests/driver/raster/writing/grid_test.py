"""Where written fields lie: ecCodes' and the driver's places, against those that GDAL gives the source's pixels."""
import numpy as np
import pytest
from osgeo import osr

from support.rasters import FIELD, keys, north_up, raster, write

SPHERE = " +R=6371229"
MSG, SEVIRI = "+proj=geos +h=35785831 +a=6378169 +b=6356583.8", 3000.403165817
MTG = "+proj=geos +h=35786400 +ellps=WGS84"
SHAPE = 5, 7


@pytest.fixture
def written(tmp_path):
    return lambda source, **options: write(tmp_path / "out.grib2", source, **FIELD, **options)


def counting(crs, west, north, step, shape=SHAPE):
    return raster(np.arange(np.prod(shape), dtype=np.int32).reshape(shape), crs, (west, step, 0, north, 0, -step))


def earth_of(dataset):
    """Longitude and latitude on the dataset's own datum."""
    crs, earth = dataset.GetSpatialRef(), osr.SpatialReference()
    if "ob_tran" in crs.ExportToProj4():
        earth.ImportFromProj4(f"+proj=longlat +a={crs.GetSemiMajor()} +b={crs.GetSemiMinor()}")
    else:
        earth.CopyGeogCSFrom(crs)
    earth.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return earth


def places(dataset):
    """The longitude and latitude of each value, in the order of the values."""
    west, step_x, _, north, _, step_y = dataset.GetGeoTransform()
    rows, columns = np.indices((dataset.RasterYSize, dataset.RasterXSize)).reshape(2, -1) + 0.5
    points = np.column_stack([west + columns * step_x, north + rows * step_y])
    found = osr.CoordinateTransformation(dataset.GetSpatialRef(), earth_of(dataset)).TransformPoints(points.tolist())
    return np.array(found)[np.argsort(dataset.ReadAsArray().ravel()), :2]


def metres_apart(a, b):
    east = ((a[:, 0] - b[:, 0] + 180) % 360 - 180) * np.cos(np.radians(a[:, 1]))
    return np.hypot(east, a[:, 1] - b[:, 1]).max() * 111_000


def eccodes_places(data):
    found = np.column_stack([north_up(data, key).ravel() for key in ("longitudes", "latitudes")])
    return found[np.argsort(north_up(data).ravel())]


# ecCodes 2.28 has no coordinates for templates 3.12 and 3.31, and for several others only on a sphere.
@pytest.mark.parametrize("crs, west, north, step, template, by_eccodes", [
    ("EPSG:4326", -3, 52, 0.25, 0, True),
    ("EPSG:4326", 175, -10, 1 / 3, 0, True),
    ("EPSG:4258", 179, 3, 2, 0, True),
    ("+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +o_lon_p=0 +lon_0=18" + SPHERE, -2, 3, 0.5, 1, True),
    ("+proj=ob_tran +o_proj=longlat +o_lat_p=140 +o_lon_p=25 +lon_0=-70" + SPHERE, -2, 3, 0.5, 1, True),
    ("+proj=merc +lat_ts=20 +lon_0=150 +x_0=1e6" + SPHERE, 4e6, 3e6, 5e4, 10, True),
    ("+proj=merc +k=0.9" + SPHERE, 1e6, -3e6, 5e4, 10, True),
    ("EPSG:3857", 1e6, 6e6, 1e4, 10, True),
    ("EPSG:3395", 1e6, 6e6, 1e4, 10, True),
    ("EPSG:32633", 4e5, 5.5e6, 1000, 12, False),
    ("EPSG:32756", 4e5, 6.2e6, 30, 12, False),
    ("EPSG:27700", 3e5, 4e5, 1000, 12, False),
    ("+proj=stere +lat_0=90 +lat_ts=60 +lon_0=-105" + SPHERE, 7e5, -2e6, 5e4, 20, True),
    ("+proj=stere +lat_0=-90 +lat_ts=-71 +lon_0=100" + SPHERE, 7e5, 2e6, 5e4, 20, True),
    ("EPSG:3413", -1e5, 1e5, 25e3, 20, False),
    ("EPSG:5042", 2.5e6, 2.9e6, 25e3, 20, False),
    ("+proj=lcc +lat_0=38.5 +lon_0=-97.5 +lat_1=38.5 +lat_2=38.5" + SPHERE, -2e6, 1e6, 3000, 30, True),
    ("+proj=lcc +lat_0=46.8 +lat_1=46.8 +lon_0=2 +k_0=0.99 +x_0=6e5 +y_0=2e5" + SPHERE, 7e5, 3e5, 3000, 30, True),
    ("EPSG:3034", 4e6, 3e6, 1e4, 30, True),
    ("EPSG:3112", 1e6, -3e6, 1e4, 30, False),
    ("EPSG:2263", 1e6, 2e5, 3000, 30, True),  # in feet
    ("EPSG:5070", -1e6, 2e6, 1e4, 31, False),
    ("EPSG:3035", 4e6, 3e6, 1e4, 140, False),
    ("+proj=laea +lat_0=52 +lon_0=10" + SPHERE, -5e5, 8e5, 1e4, 140, True),
    ("+proj=ortho +lon_0=30" + SPHERE, 1e6, 2e6, 2 * 6371229 / 1000, 90, False),
])
def test_each_value_keeps_its_place(written, opened, crs, west, north, step, template, by_eccodes):
    source = counting(crs, west, north, step)
    data = written(source)
    assert keys(data, "gridDefinitionTemplateNumber") == [template]
    assert metres_apart(places(opened(data)), places(source)) < (step / 1000 if template == 90 else 0.5)
    if by_eccodes:
        assert metres_apart(eccodes_places(data), places(source)) < 2


def test_the_templates_without_coordinates_in_eccodes_have_the_projections_figures(written):
    names = "latitudeOfReferencePoint longitudeOfReferencePoint scaleFactorAtReferencePoint XR YR Di X1 Y1 X2 Y2"
    assert keys(written(counting("EPSG:32756", 4e5, 6.2e6, 30)), *names.split()) == pytest.approx(
        [0, 153e6, 0.9996, 500_000_00, 10_000_000_00, 30_00, 400_015_00, 6_199_865_00, 400_195_00, 6_199_985_00], 1e-7)
    on_a_sphere = counting("+proj=tmerc +lon_0=-117 +k=0.9996 +x_0=5e5" + SPHERE, 4e5, 3.7e6, 60)  # PROJ calls it UTM
    assert keys(written(on_a_sphere), "shapeOfTheEarth", "longitudeOfReferencePoint", "X1") == [6, 243e6, 400_030_00]
    assert keys(written(counting("EPSG:5070", -5e3, 45e3, 1e4)), "shapeOfTheEarth", "latitudeOfFirstGridPoint",
                "longitudeOfFirstGridPoint", "LoV", "Latin1", "Latin2", "Dx") == [
        4, 23e6, 264e6, 264e6, 29.5e6, 45.5e6, 1e7]


@pytest.mark.parametrize("west, width", [(-180, 36), (-5, 36), (-185, 37)])
def test_a_global_grid_keeps_its_longitudes(written, opened, warnings, west, width):
    source = counting("EPSG:4326", west, 95, 10, (19, width))
    data = written(source)
    assert metres_apart(eccodes_places(data), places(source)) < 0.01
    assert metres_apart(places(opened(data)), places(source)) < 0.01
    assert not warnings


@pytest.mark.parametrize("crs, corner, step", [("EPSG:4326", 10, 1), ("EPSG:3395", 1e6, 1e4)])
@pytest.mark.parametrize("east, north", [(1, 1), (-1, 1), (-1, -1)])
def test_a_source_may_run_north_or_west(written, crs, corner, step, east, north):
    source = raster(np.arange(35).reshape(SHAPE), crs, (corner, east * step, 0, corner, 0, north * step))
    assert metres_apart(eccodes_places(written(source)), places(source)) < 1


# ecCodes takes the pixel's size from the Earth's diameter in whole pixels: up to a quarter of a pixel off at the rim.
@pytest.mark.parametrize("crs, step, column, row, nominal, agrees", [
    (MSG, SEVIRI, -200.5, 1300.5, "MSG 3 km", True),
    (MSG + " +lon_0=41.5", SEVIRI, 900.5, -700.5, "MSG 3 km", True),
    (MSG, SEVIRI / 3, 900.5, 3700.5, "MSG 1 km", True),
    (MSG, SEVIRI * 3, -30.5, 300.5, "MSG 9 km", False),
    (MSG, SEVIRI, -200.25, 1300, "MSG 3 km", True),
    (MTG, 2000, 400, 2000, "MTG 2 km", False),
    (MTG, 1000, -400, -2000, "MTG 1 km", False),
    (MTG + " +lon_0=140.7", 2000, -400, 1000, None, False),
    (MSG, 5000, 300, -200, None, False),
])
def test_a_sector_of_a_space_view_keeps_its_place(written, opened, warnings, crs, step, column, row, nominal, agrees):
    source = counting(crs, column * step, row * step, step)
    data = written(source)
    assert ["PIXEL_ORIGIN=0" in text for text in warnings] == [True] * (not agrees)
    dataset = opened(data)
    assert dataset.GetMetadataItem("GRIB_NOMINAL_GRID") == nominal
    assert metres_apart(places(dataset), places(source)) < step / 200
    warnings.clear()
    for_eccodes = data if agrees else written(source, PIXEL_ORIGIN=0)
    assert metres_apart(eccodes_places(for_eccodes), places(source)) < step / 2.5
    assert metres_apart(places(opened(for_eccodes, PIXEL_ORIGIN=0)), places(source)) < step / 200
    assert not warnings


@pytest.mark.parametrize("crs, step, side, column, row", [
    (MSG, SEVIRI * 3, 1237, -618.5, 618.5), (MTG, 32000, 348, -174, 174), (MTG, 32000, 348, -173.5, 174.5)])
def test_a_full_disc_keeps_its_extent(written, opened, crs, step, side, column, row):
    source = counting(crs, column * step, row * step, step, (side, side))
    assert opened(written(source)).GetGeoTransform() == pytest.approx(source.GetGeoTransform(), abs=1e-3)


def test_rounding_that_moves_pixels_is_told(written, warnings):
    written(counting(MSG, -5.4e6, 5.4e6, 54e3, (200, 200)), PIXEL_ORIGIN=0)  # the disc is 201.27 pixels across
    written(counting("EPSG:4230", 5, 50, 0.01))  # ED50 is some 120 m from WGS 84
    assert "rounded figures" in warnings[0] and "datum" in warnings[1] and len(warnings) == 2


@pytest.mark.parametrize("source, words", [
    (("ESRI:54009", 0, 0, 1e4), "projection, moll"),
    (("EPSG:28992", 1e5, 4e5, 1e3), "projection, sterea"),
    (("+proj=stere +lat_0=52" + SPHERE, 0, 0, 1e3), "not about a pole"),
    (("+proj=ortho +lat_0=52" + SPHERE, 0, 0, 1e3), "not over the equator"),
    ((MTG + " +sweep=x +lon_0=-75", 0, 0, 2e3), "GOES"),
    (("EPSG:27572", 6e5, 2.2e6, 1e3), "Greenwich"),
    (("EPSG:4230", 5, 50, 1e-4), "datum"),
    (("EPSG:4326", 5, 50, 4e-7), "rounded figures"),
    (("EPSG:4326", 5, 95, 1), "latitude of 94.5"),
    (("+proj=longlat +R=3396190", 5, 50, 1), "not on the Earth"),
    (("+proj=laea" + SPHERE, -2e7, 2e7, 1e5), "off the Earth"),
])
def test_a_grid_that_grib2_cannot_hold_says_to_warp_first(written, tmp_path, warnings, source, words):
    with pytest.raises(RuntimeError, match=f"{words}.*warp it first"):
        written(counting(*source))
    assert not list(tmp_path.iterdir())


def test_a_raster_with_no_place_or_at_an_angle_is_refused(written):
    with pytest.raises(RuntimeError, match="no place on the Earth"):
        written(raster([[1.0]], None))
    with pytest.raises(RuntimeError, match="angle.*warp it first"):
        written(raster([[1.0]], transform=(0, 1, 0.1, 0, 0.1, -1)))


def test_winds_on_a_projection_ask_which_way_they_point(tmp_path, warnings):
    source, wind = counting("EPSG:3034", 4e6, 3e6, 1e4), {**FIELD, "PARAMETER": "0.2.2"}
    assert keys(write(tmp_path / "u.grib2", source, **wind, COMPONENTS="GRID"), "uvRelativeToGrid") == [1]
    assert not warnings
    assert keys(write(tmp_path / "u.grib2", source, **wind), "uvRelativeToGrid") == [0]
    assert "COMPONENTS" in warnings[0]
