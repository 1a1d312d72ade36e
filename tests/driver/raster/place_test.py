"""Where values lie. Places come from the formulae of Snyder's Map Projections on a sphere, not from PROJ."""
import math
import struct
import subprocess
from math import atan, cos, degrees, log, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from osgeo import gdal, osr

from support import grib2 as g

R = 6371229
NI, NJ, STEP = 5, 4, 100_000
LENGTHS = g.numbers(STEP * 1000, STEP * 1000)


def pixel_of(dataset, lon, lat):
    crs = dataset.GetSpatialRef()
    earth = osr.SpatialReference()
    earth.ImportFromProj4(f"+proj=longlat +a={crs.GetSemiMajor()} +b={crs.GetSemiMinor()}")
    x, y, _ = osr.CoordinateTransformation(earth, crs).TransformPoint(lon, lat)
    return gdal.ApplyGeoTransform(gdal.InvGeoTransform(dataset.GetGeoTransform()), x, y)


def unrotate(x, y, pole_lat, pole_lon):
    tilt, x, y = radians(90 + pole_lat), radians(x), radians(y)
    a, b, c = cos(x) * cos(y), sin(x) * cos(y), sin(y)
    a, c = a * cos(tilt) - c * sin(tilt), a * sin(tilt) + c * cos(tilt)
    return pole_lon + degrees(math.atan2(b, a)), degrees(math.asin(c))


# Each gives the longitude and latitude of column i and row j from the south-west, and a maker of section 3 from the
# first and the last of those (i, j) and the scanning mode. `south` is 1 or -1.
def plain(south):
    def place(i, j):
        return -3 + 2 * i, 40 * south + j
    return place, lambda a, b, mode: g.lat_lon((NI, NJ), place(*a)[::-1], place(*b)[::-1], (2, 1), mode)


def rotated(south):
    def make(a, b, mode):
        return g.lat_lon((NI, NJ), (a[1], (a[0] - 2) % 360), (b[1], (b[0] - 2) % 360), (1, 1), mode, 1,
                         g.angles(-35 * south, 245, 0))
    return lambda i, j: unrotate(i - 2, j, -35 * south, 245), make


def ncep_rotated(south):
    def place(i, j):
        return unrotate(i - 2, j - 1, 54 * south - 90, 254)

    def make(a, b, mode):
        return g.grid(32769, (NI, NJ), g.numbers(0, 0) + g.angles(*place(*a)[::-1]) + g.octets(56)
                      + g.angles(54 * south, 254, 0, 0) + g.octets(mode) + g.angles(*place(*b)[::-1]))
    return place, make


def mercator(south):
    """It crosses the antimeridian."""
    def place(i, j):
        scale = R * cos(radians(20))
        return 178 + degrees(i * STEP / scale), degrees(atan(math.sinh((2e6 * south + j * STEP) / scale)))
    return place, lambda a, b, mode: g.grid(10, (NI, NJ), g.angles(*place(*a)[::-1]) + g.octets(0) + g.angles(
        20 * south, *place(*b)[::-1]) + g.octets(mode) + g.angles(0) + LENGTHS)


def transverse_mercator(south):
    def metres(i, j):
        return 3e5 + i * STEP, 1e6 + j * STEP

    def place(i, j):
        x, y = metres(i, j)
        x, d = (x - 4e5) / (R * 0.9996), (y + 1e5) / (R * 0.9996) + radians(49 * south)
        return -2 + degrees(math.atan2(math.sinh(x), cos(d))), degrees(math.asin(sin(d) / math.cosh(x)))

    def make(a, b, mode):
        return g.grid(12, (NI, NJ), g.angles(49 * south, 358) + g.octets(0) + struct.pack(">f", 0.9996)
                      + g.numbers(4e7, -1e7) + g.octets(mode)
                      + g.numbers(*(100 * value for value in (STEP, STEP, *metres(*a), *metres(*b)))))
    return place, make


def polar(south):
    def place(i, j):
        x, y = 7e5 + i * STEP, -2e6 + j * STEP
        lat = 90 - 2 * degrees(atan(math.hypot(x, y) / (R * (1 + sin(radians(60))))))
        return 100 + degrees(math.atan2(x, -y * south)), lat * south
    return place, lambda a, b, mode: g.grid(20, (NI, NJ), g.angles(*place(*a)[::-1]) + g.octets(0) + g.angles(
        60 * south, 100) + LENGTHS + g.octets(128 if south < 0 else 0, mode))


def conic(south, template):
    p, q = radians(30), radians(50)

    def place(i, j):
        x, y = -9e5 + i * STEP, 7e6 - south * j * STEP  # y runs from the cone's apex to the equator
        if template == 30:
            n = log(cos(p) / cos(q)) / log(tan(pi / 4 + q / 2) / tan(pi / 4 + p / 2))
            lat = 2 * atan((R * cos(p) / n / math.hypot(x, y)) ** (1 / n) * tan(pi / 4 + p / 2)) - pi / 2
        else:
            n = (sin(p) + sin(q)) / 2
            lat = math.asin((cos(p) ** 2 + 2 * n * sin(p) - (math.hypot(x, y) * n / R) ** 2) / (2 * n))
        return 260 + degrees(math.atan2(x, y) / n), degrees(lat) * south

    def make(a, b, mode):
        return g.grid(template, (NI, NJ), g.angles(*place(*a)[::-1]) + g.octets(0) + g.angles(30 * south, 260) + LENGTHS
                      + g.octets(128 if south < 0 else 0, mode) + g.angles(30 * south, 50 * south, -90, 0))
    return place, make


def lambert(south):
    return conic(south, 30)


def albers(south):
    return conic(south, 31)


def azimuthal(south):
    def place(i, j):
        x, y, centre = 5e5 + i * STEP, -8e5 + j * STEP, radians(52 * south)
        rho = math.hypot(x, y)
        c = 2 * math.asin(rho / 2 / R)
        return (10 + degrees(math.atan2(x * sin(c), rho * cos(centre) * cos(c) - y * sin(centre) * sin(c))),
                degrees(math.asin(cos(c) * sin(centre) + y * sin(c) * cos(centre) / rho)))
    return place, lambda a, b, mode: g.grid(140, (NI, NJ), g.angles(*place(*a)[::-1], 52 * south, 10) + g.octets(0)
                                            + LENGTHS + g.octets(mode))


def space_view(south):
    """A sector, of a disc that is 100 pixels across and has its centre at pixel 60, line 70 of the scan."""
    distance, west, bottom = 6.6107, 11, 30 * south

    def place(i, j):
        east, north = (count * 2 * math.asin(1 / distance) / 100 for count in (west + i, bottom + j))
        along = distance * cos(east) * cos(north)
        reach = along - sqrt(along ** 2 - distance ** 2 + 1)
        return (140.7 + degrees(math.atan2(reach * sin(east) * cos(north), distance - reach * cos(east) * cos(north))),
                degrees(math.asin(reach * sin(north))))

    def make(a, _, mode):
        sector = 59 + (west + a[0]) * (-1 if mode & 128 else 1), 69 + (bottom + a[1]) * (1 if mode & 64 else -1)
        return g.space_view((NI, NJ), (60, 70), (100, 100), (0, 140.7), mode, sector=sector, shape=g.earth(6))
    return place, make


def scan(mode):
    """The (i, j) of each stored value, by flag table 3.4."""
    columns, rows = list(range(NI))[::-1 if mode & 128 else 1], list(range(NJ))[::1 if mode & 64 else -1]
    lines = [[(i, j) for j in rows] for i in columns] if mode & 32 else [[(i, j) for i in columns] for j in rows]
    points = [point for n, line in enumerate(lines) for point in line[::-1 if mode & 16 and n % 2 else 1]]
    return points, (columns[-1], rows[-1])


@pytest.mark.parametrize("south", [1, -1])
@pytest.mark.parametrize("kind", [plain, rotated, ncep_rotated, mercator, transverse_mercator, polar, lambert, albers,
                                  azimuthal, space_view])
def test_each_value_is_at_its_place_in_every_scanning_mode(opened, warnings, kind, south):
    place, make = kind(south)
    for mode in range(0, 256, 16):
        points, last = scan(mode)
        dataset = opened(g.counting(make(points[0], last, mode)))
        values = dataset.ReadAsArray()
        assert [values[NJ - 1 - j, i] for i, j in points] == list(range(NI * NJ)), mode
        np.testing.assert_array_equal(dataset.ReadAsArray(1, 1, 3, 2), values[1:3, 1:4])
        for i, j in (points[0], last):
            assert pixel_of(dataset, *place(i, j)) == pytest.approx([i + 0.5, NJ - j - 0.5], abs=1e-4), mode
    assert not warnings


@pytest.mark.parametrize("kind, template", [(mercator, 13), (polar, 23), (lambert, 33)])
def test_modelling_subdomains_leave_the_place_as_it_is(opened, kind, template):
    place, make = kind(1)
    plain_form = with_octets(make((0, 0), (NI - 1, NJ - 1), 64), 13, g.number(template, 2))
    grid = g.section(3, plain_form[5:] + g.numbers(3, 1, 2, 1))
    assert pixel_of(opened(g.counting(grid)), *place(3, 2)) == pytest.approx([3.5, 1.5], abs=1e-4)


def with_octets(section, octet, octets):
    return section[:octet - 1] + octets + section[octet - 1 + len(octets):]


def test_a_mercator_grid_is_turned_only_if_its_last_point_agrees(opened, warnings):
    place, make = mercator(1)
    fitting, misfitting = (make((0, 0), last, 64) for last in ((NI - 1, NJ - 1), (NI + 2, NJ + 3)))
    dataset = opened(g.counting(with_octets(fitting, 61, g.angles(200))))
    assert pixel_of(dataset, *place(3, 2)) == pytest.approx([3.5, 1.5], abs=1e-4) and not warnings
    assert opened(g.counting(misfitting)).GetSpatialRef() is not None
    assert opened(g.counting(with_octets(misfitting, 61, g.angles(30)))).GetSpatialRef() is None
    assert "at an angle" in warnings[-1]


@pytest.mark.parametrize("kind", [mercator, transverse_mercator])
def test_a_last_point_that_contradicts_the_grid_lengths_gets_a_warning(opened, warnings, kind):
    place, make = kind(1)
    dataset = opened(g.counting(make((0, 0), (NI - 1 + 0.02, NJ - 1), 64)))
    assert pixel_of(dataset, *place(3, 2)) == pytest.approx([3.5, 1.5], abs=1e-4)
    assert len(warnings) == 1 and "its last point is 2000 m from" in warnings[0]


@pytest.mark.parametrize("count, step, increment, warns", [
    (101, 1.005, 1, True), (101, 0.1005, 0.1, True), (101, 0.01005, 0.01, True), (360, 1, 1.005, True),
    (101, 0.0625, 0.063, False), (101, 1 / 15, 0.066, False), (3001, 1 / 120, 0.008333, False)])
def test_an_increment_may_differ_from_the_corners_only_by_rounding(opened, warnings, count, step, increment, warns):
    dataset = opened(g.counting(g.lat_lon((count, 2), (1, 0), (0, round((count - 1) * step, 3)), (increment, 1))))
    assert dataset.GetGeoTransform()[1] == pytest.approx(step, rel=1e-4)
    assert ["the corners are used" in text for text in warnings] == [True] * warns


@pytest.mark.parametrize("increments, warns", [((1, 1), False), ((1000, 1000), False), ((1.005, 1), True)])
def test_nceps_rotated_grid_has_its_increments_checked_in_either_unit(opened, warnings, increments, warns):
    grid = with_octets(ncep_rotated(1)[1]((0, 0), (NI - 1, NJ - 1), 64), 64, g.angles(*increments))
    assert opened(g.counting(grid)).GetGeoTransform()[1] == pytest.approx(1, abs=1e-5) and len(warnings) == warns


@pytest.mark.parametrize("unset", [0, None])
@pytest.mark.parametrize("kind, last, increments", [(plain, 56, (2, 1)), (rotated, 56, (1, 1)),
                                                    (ncep_rotated, 73, (1, 1))])
def test_a_grid_whose_last_point_is_unset_goes_by_its_increments(opened, warnings, kind, last, increments, unset):
    place, make = kind(1)
    grid = with_octets(make((0, 0), (NI - 1, NJ - 1), 64), 64, g.angles(*increments))
    dataset = opened(g.counting(with_octets(grid, last, g.angles(unset, unset))))
    assert pixel_of(dataset, *place(3, 2)) == pytest.approx([3.5, 1.5], abs=1e-4)
    assert len(warnings) == 1 and "last point is not set" in warnings[0]


def test_a_grid_may_truly_end_at_zero(opened, warnings):
    assert opened(g.counting(g.lat_lon((3, 2), (1, 358), (0, 0)))).GetGeoTransform() == (-2.5, 1, 0, 1.5, 0, -1)
    assert not warnings


@pytest.mark.parametrize("south", [1, -1])
def test_a_missing_projection_centre_flag_leaves_the_pole_to_the_latitude(opened, south):
    place, make = polar(south)
    dataset = opened(g.counting(with_octets(make((0, 0), None, 64), 64, g.octets(None))))
    assert pixel_of(dataset, *place(3, 2)) == pytest.approx([3.5, 1.5], abs=1e-4)


@pytest.mark.parametrize("count, first, last, shift", [
    (360, 0, 359, 180), (360, -180, 179, 0), (360, 180, 179, 0), (360, 0.5, 359.5, 180), (1080, 0, 359.667, 540),
    (7, 0, 308.571, 4)])
def test_a_global_grid_is_rolled(opened, count, first, last, shift):
    dataset = opened(g.counting(g.lat_lon((count, 1), (0, first), (0, last), (round(360 / count, 3), 1))))
    west, step = dataset.GetGeoTransform()[:2]
    assert step == 360 / count
    assert west + step / 2 == pytest.approx((first + shift * step + 180) % 360 - 180)
    np.testing.assert_array_equal(dataset.ReadAsArray()[0], np.roll(np.arange(count), -shift))


def test_a_regional_grid_runs_across_the_antimeridian(opened):
    dataset = opened(g.counting(g.lat_lon((21, 2), (5, 170), (4, -170))))
    assert dataset.GetGeoTransform() == (169.5, 1, 0, 5.5, 0, -1)


@pytest.mark.parametrize("shape", [5, 6])
@pytest.mark.parametrize("longitude, column", [(-175, 15), (185, 15), (175, 5)])
def test_a_western_longitude_is_found_past_the_antimeridian(saved, shape, longitude, column):
    path = saved(g.counting(g.lat_lon((21, 2), (5, 170), (4, 190), shape=g.earth(shape))))
    answer = subprocess.check_output(["gdallocationinfo", "-valonly", "-wgs84", "GRIB2:" + path],
                                     input=f"{longitude} 5\n", text=True)
    assert int(answer) == column


def test_a_grid_past_the_antimeridian_keeps_its_place_in_a_copy_and_a_warp(opened, tmp_path):
    dataset = opened(g.counting(g.lat_lon((21, 2), (5, 170), (4, 190), shape=g.earth(5))))
    copy = gdal.Translate(str(tmp_path / "copy.tif"), dataset)
    assert (copy.GetGeoTransform()[0], copy.GetSpatialRef().GetAuthorityCode(None)) == (169.5, "4326")
    west = gdal.Warp("", dataset, format="MEM", dstSRS="EPSG:4326", xRes=1, yRes=1,
                     outputBounds=(-178.5, 4.5, -175.5, 5.5))
    assert list(west.ReadAsArray()[0]) == [12, 13, 14]


def test_gaussian_rows_lie_at_the_roots_of_the_legendre_polynomial(opened):
    lats = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(32)[0]))[::-1]
    dataset = opened(g.counting(g.lat_lon((64, 32), (lats[0], 0), (lats[-1], 354.375), (5.625, 16e-6), template=40)))
    assert [pixel_of(dataset, 0, lat)[1] for lat in lats] == pytest.approx(np.arange(32) + 0.5, abs=0.02)


@pytest.mark.parametrize("first, last, points, listed, expected", [
    # Whole circles of 3 and 8 points, on columns at 180 W, 135 W ... 135 E.
    (0, 315, 11, (1, 1, [3, 8]), [[2, 2, 2, 0, 0, 0, 1, 1], [7, 8, 9, 10, 3, 4, 5, 6]]),
    (0, 315, 11, (1, 0, [3, 8]), [[2, 2, 2, 0, 0, 0, 1, 1], [7, 8, 9, 10, 3, 4, 5, 6]]),  # of no stated meaning
    # Of circles of 18 and 36 points, 10 E to 50 E holds 20 and 40, and 10, 20 ... 50.
    (10, 50, 7, (2, 1, [18, 36]), [[0, 0, 1, 1, 1], [2, 3, 4, 5, 6]]),
    (10, 50, 7, (2, 2, [2, 5]), [[0, 0, 1, 1, 1], [2, 3, 4, 5, 6]]),
    (10, 50, 9, (2, 1, [4, 5]), [[0, 1, 2, 2, 3], [4, 5, 6, 7, 8]]),
    (10, 50, 3, (1, 2, [0, 3]), [[np.nan] * 3, [0, 1, 2]])])
def test_a_reduced_grid_takes_the_nearest_point(opened, first, last, points, listed, expected):
    grid = g.lat_lon((None, 2), (20, first), (10, last), (None, 10), points=points, listed=listed)
    dataset = opened(g.counting(grid))
    np.testing.assert_array_equal(dataset.ReadAsArray(), expected)
    assert pixel_of(dataset, first, 10) == pytest.approx([4.5 if first == 0 else 0.5, 1.5])
    assert "nearest neighbour" in dataset.GetMetadataItem("GRIB_GRID_NOTES")


def test_rows_at_listed_latitudes_are_spread_evenly(opened):
    listed = (4, 3, [20e6, 10e6, -20e6])
    dataset = opened(g.counting(g.lat_lon((2, 3), (20, 0), (-20, 1), (1, None), listed=listed)))
    assert list(dataset.ReadAsArray()[:, 0]) == [0, 2, 2, 4, 4]
    assert dataset.GetGeoTransform() == (-0.5, 1, 0, 25, 0, -10)


@pytest.mark.parametrize("shape, major, minor", [
    (g.earth(0), 6367470, 6367470), (g.earth(1, (1, 63712000)), 6371200, 6371200), (g.earth(2), 6378160, 6356775),
    (g.EUMETSAT_EARTH, 6378140, 6356755), (g.earth(4), 6378137, 6356752.3141), (g.earth(5), 6378137, 6356752.3142),
    (g.earth(6), R, R), (g.earth(7, major=(0, 6377397), minor=(0, 6356079)), 6377397, 6356079),
    (g.earth(8), 6371200, 6371200), (g.earth(9), 6377563.396, 6356256.909)], ids=range(10))
def test_each_earth_shape_has_its_axes(opened, shape, major, minor):
    dataset = opened(g.counting(g.lat_lon((2, 2), shape=shape)))
    crs = dataset.GetSpatialRef()
    assert (crs.GetSemiMajor(), crs.GetSemiMinor()) == pytest.approx((major, minor), abs=1e-3)
    assert dataset.GetMetadataItem("GRIB_GRID_NOTES") is None


def test_axes_that_are_off_by_a_power_of_ten_are_repaired(opened):
    dataset = opened(g.counting(g.lat_lon((2, 2), shape=g.earth(3, major=(0, 6378140), minor=(5, 63567550)))))
    assert dataset.GetSpatialRef().GetSemiMinor() == pytest.approx(6356755)
    assert "power of ten" in dataset.GetMetadataItem("GRIB_GRID_NOTES")


@pytest.mark.parametrize("grid, cause", [
    (g.space_view((3, 2), (2, 1), place=(10, 0)), "equator"), (g.space_view((3, 2), (2, 1), orientation=5), "turned"),
    (g.space_view((3, 2), (2, 1), distance=900000), "above the ground"),
    (g.space_view((3, 2), (2, 1), diameters=(0, 0)), "diameter"),
    (g.space_view((3, 2), (2, 1), (9, 9), shape=g.earth(1)), "size of the Earth"),
    (g.lat_lon((3, 2), shape=g.earth(10)), "geomagnetic"), (g.lat_lon((3, 2), shape=g.earth(11)), "Sun"),
    (g.lat_lon((3, 2), scanning=8), "staggered"), (g.lat_lon((3, 2), scanning=64), "contradict"),
    (g.lat_lon((3, 2), (None, None), (60, 60)), "missing"), (g.lat_lon((3, 2), template=2), "stretched"),
    (g.lat_lon((3, 2), template=1, more=g.angles(-30, 0, 15)), "angle of rotation"),
    (g.lat_lon((3, 2), template=999), "3.999")], ids=lambda value: value if isinstance(value, str) else "")
def test_a_grid_that_cannot_be_placed_gives_its_pixels_and_a_warning(opened, warnings, grid, cause):
    dataset = opened(g.counting(grid))
    assert dataset.GetSpatialRef() is None and dataset.GetGeoTransform(can_return_null=True) is None
    assert sorted(dataset.ReadAsArray().ravel()) == list(range(6))
    assert len(warnings) == 1 and cause in warnings[0]


def test_an_unknown_grid_of_another_form_is_refused_by_its_number(opened):
    with pytest.raises(RuntimeError, match=r"grid template 3.999 is not known, so its 6 points can't be put in rows"):
        opened(g.counting(g.grid(999, (1 << 30, 77), b"", points=6)))
