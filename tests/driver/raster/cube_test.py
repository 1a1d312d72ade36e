"""Files as arrays, in GDAL's multidimensional model."""
import gc
import subprocess

import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

GRID = g.lat_lon((3, 2))
VIEW = g.space_view((4, 3), (1856, 1856), place=(0, 9.5), sector=(1700, 3300))
NOON, HOUR = 1710072000, 3600  # 2024-03-10T12:00Z, the samples' reference time


@pytest.fixture
def root(saved):
    return lambda data: gdal.OpenEx("GRIB2:" + saved(data), gdal.OF_MULTIDIM_RASTER).GetRootGroup()


def field(product, start, grid=GRID, **options):
    """Its values count up from `start`."""
    return g.message(grid, product, g.simple(start + np.arange(int.from_bytes(grid[6:10], "big"))), **options)


def axes(array):
    return {dimension.GetName(): list(dimension.GetIndexingVariable().ReadAsArray())
            for dimension in array.GetDimensions()}


def corners(group, name):
    return group.OpenMDArray(name).ReadAsArray()[..., 0, 0].tolist()


def attributes(owner):
    return {attribute.GetName(): attribute.Read() for attribute in owner.GetAttributes()}


def cloud_mask(minute):
    return g.message(VIEW, g.seviri_product((0, 7)), g.simple((np.arange(12) + minute // 15) % 4, 8), discipline=3,
                     centre=g.EUMETSAT, time=(2024, 3, 10, 12, minute))


def ensemble():
    """Out of order, and without member 2 at 850 hPa after 12 hours."""
    return b"".join(field(g.product(template=1, period=(1, hours), surface=(100, 0, hpa * 100),
                                    more=g.octets(3 if member else 1, member, 3)), hours * 1000 + member * 1000 + hpa)
                    for hpa in (850, 500) for hours in (12, 6) for member in (2, 0)
                    if (hours, member, hpa) != (12, 2, 850))


def test_a_parameter_is_one_array_over_time_member_and_level(root):
    array = root(ensemble()).OpenMDArray("TMP")
    gc.collect()  # the array outlives its dataset and its group
    assert axes(array) == {"time": [NOON + 6 * HOUR, NOON + 12 * HOUR], "member": [0, 2], "level": [50000, 85000],
                           "lat": [50, 49], "lon": [10, 11, 12]}
    assert [dimension.GetIndexingVariable().GetUnit() for dimension in array.GetDimensions()] == [
        "seconds since 1970-01-01 00:00:00", "", "Pa", "degrees_north", "degrees_east"]
    np.testing.assert_array_equal(array.ReadAsArray()[..., 1, 2] - 5,
                                  [[[6500, 6850], [8500, 8850]], [[12500, 12850], [14500, np.nan]]])
    found = attributes(array)
    assert (array.GetUnit(), found["long_name"], found["GRIB_PARAMETER"]) == ("K", "Temperature", "0.0.0")
    assert "GRIB_VALID_TIME" not in found and np.isnan(array.GetNoDataValueAsDouble())


@pytest.mark.parametrize("view, index", [
    ("[:,1,::-1,::-1,::2]", np.s_[:, 1, ::-1, ::-1, ::2]), ("[1,:,:,1,2:0:-1]", np.s_[1, :, :, 1, 2:0:-1]),
    ("[::-1,:,0,:,1]", np.s_[::-1, :, 0, :, 1]), ("[0,0,1,:,1:]", np.s_[0, 0, 1, :, 1:])], ids=range(4))
def test_any_slice_reads_as_from_the_whole(root, view, index):
    array = root(ensemble()).OpenMDArray("TMP")
    whole = array.ReadAsArray()
    np.testing.assert_array_equal(array.GetView(view).ReadAsArray(), whole[index])
    np.testing.assert_array_equal(array.Transpose([4, 3, 2, 1, 0]).ReadAsArray(), whole.T)


def test_channels_and_wavelengths_are_a_dimension(root):
    def channel(wave_number):
        return g.raw_product((4, 4), 31, g.octets(8, 0, 1) + g.numbers(333, 57, 207, size=2) + g.octets(0)
                             + g.number(wave_number))

    def aerosol(kind, nanometres):
        return g.product((20, 102), 48, before=g.number(kind, 2) + b"\xff" * 11 + g.octets(11, 9) + g.number(nanometres)
                         + b"\xff" * 5)
    group = root(field(channel(100_000), 10) + field(channel(160_000), 20) + b"".join(
        field(aerosol(kind, nanometres), kind - 62000 + nanometres) for kind in (62000, 62001)
        for nanometres in (800, 550)))
    assert axes(group.OpenMDArray("BRTMP"))["channel"] == [6.25, 10] and corners(group, "BRTMP") == [[20, 10]]
    assert axes(group.OpenMDArray("AOTK_2"))["channel_2"] == [0.55, 0.8] and corners(group, "AOTK_2") == [[551, 801]]
    assert "Dust dry, Isobaric" in attributes(group.OpenMDArray("AOTK_2"))["long_name"]


def test_fields_of_different_meaning_never_share_an_array(root):
    def extreme(statistic):
        return g.product(template=8, period=(1, statistic), more=g.interval((2024, 3, 11, statistic), statistic))
    products = [g.product(), g.product(period=(1, 7), surface=(103, 0, 2)), extreme(2), extreme(3),
                g.product(template=55, period=(1, 8), before=g.octets(0, 3, 1, 1, 1, 0)),
                g.product(template=55, period=(1, 9), before=g.octets(0, 3, 1, 2, 1, 0))]
    group = root(b"".join(field(product, 10 * n) for n, product in enumerate(products)))
    assert [corners(group, name) for name in group.GetMDArrayNames() if "TMP" in name] == [
        [10 * n] for n in range(len(products))]
    assert attributes(group.OpenMDArray("TMP_3"))["long_name"] == "Temperature, Isobaric surface 50000 Pa, Maximum"


def test_an_analysis_and_its_forecasts_are_one_array(root):
    analysis = g.product(period=(1, 0))
    assert corners(root(field(analysis[:11] + b"\0" + analysis[12:], 1) + field(g.product(), 2)), "TMP") == [1, 2]


def rain(start, end):
    return field(g.product((1, 8), 8, (1, start), more=g.interval((2024, 3, 10, 12 + end), hours=end - start)),
                 100 * start + end)


def test_sums_from_the_start_are_one_array_with_their_intervals(root):
    group = root(rain(0, 3) + rain(0, 6) + rain(6, 9))
    assert corners(group, "APCP") == [3, 6, 609]
    assert [list(group.OpenMDArray("time" + end).ReadAsArray() - NOON) for end in ("", "_start", "_reference")] == [
        [3 * HOUR, 6 * HOUR, 9 * HOUR], [0, 0, 6 * HOUR], [0, 0, 0]]


def run(hour, hours):
    return field(g.product(period=(1, hours)), 100 * hour + hours, time=(2024, 3, 10, hour))


def layer(top):
    return field(g.product(surface=(103, 0, 0))[:-6] + g.octets(103, 0) + g.number(top), top)


@pytest.mark.parametrize("data, expected", [
    (rain(0, 3) + rain(3, 6) + rain(0, 6), [[3, 306], [6]]),
    (run(0, 6) + run(0, 12) + run(6, 0) + run(6, 6), [[6, 12], [600, 606]]),
    (run(0, 0) + run(6, 0) + run(6, 0) + run(12, 0), [[0, 600, 1200], [600]]),
    (layer(3000) + layer(6000), [[3000], [6000]])],
    ids=["intervals", "runs", "sent twice", "layers"])
def test_fields_for_one_position_go_into_different_arrays(root, data, expected):
    group = root(data)
    assert [corners(group, name) for name in group.GetMDArrayNames() if name[0].isupper()] == expected


def test_each_grid_is_a_group_and_each_array_has_its_own_type(root, warnings):
    height = field(g.seviri_product((1, 2)), 500, VIEW, discipline=3)
    group = root(cloud_mask(0) + height + field(g.product(), 7, g.lat_lon((3, 2), template=999)))
    assert (group.GetGroupNames(), group.GetMDArrayNames() or []) == (["grid_1", "grid_2"], [])
    assert attributes(group.OpenGroup("grid_1"))["GRIB_NOMINAL_GRID"] == "MSG 3 km"
    assert [group.OpenMDArrayFromFullname("/grid_1/" + name).ReadAsArray().dtype for name in ("CLOUDM", "CTOPH")] == [
        np.uint8, np.float32]
    unplaced = group.OpenMDArrayFromFullname("/grid_2/TMP")
    assert unplaced.GetSpatialRef() is None and unplaced.GetDimensions()[-1].GetIndexingVariable() is None


@pytest.mark.parametrize("form, name", [("netCDF", "day.nc"), ("Zarr", "day.zarr")])
def test_joined_cloud_masks_translate_to_a_cube_with_their_place_and_legend(saved, tmp_path, form, name):
    source, output = saved(b"".join(cloud_mask(minute) for minute in (30, 0, 15))), str(tmp_path / name)
    result = subprocess.run(["gdalmdimtranslate", "-q", "-of", form, source, output], capture_output=True, check=True)
    assert result.stderr == b""
    cube = gdal.OpenEx(output, gdal.OF_MULTIDIM_RASTER)
    array, bands = cube.GetRootGroup().OpenMDArray("CLOUDM"), gdal.Open(source)
    np.testing.assert_array_equal(array.ReadAsArray(), bands.ReadAsArray()[[1, 2, 0]])
    assert axes(array)["time"] == [NOON, NOON + 900, NOON + 1800] and array.GetNoDataValueAsDouble() == 255
    found = attributes(array)
    assert list(found["flag_values"]) == [0, 1, 2, 3]
    assert found["flag_meanings"] == "Clear_over_water Clear_over_land Cloud No_data"
    image = array.AsClassicDataset(2, 1)
    assert image.GetGeoTransform() == pytest.approx(bands.GetGeoTransform())
    crs = image.GetSpatialRef()
    assert (crs.GetProjParm("central_meridian"), crs.GetProjParm("satellite_height")) == (9.5, 35785831)
    if form != "Zarr" or int(gdal.VersionInfo()) >= 3080000:  # an older Zarr driver takes time for the first axis
        assert crs.GetDataAxisToSRSAxisMapping() == [1, 2]


@pytest.mark.parametrize("shape, mapping", [(5, [2, 1]), (6, [1, 2])])
def test_a_geographic_array_has_longitude_along_its_rows(root, opened, shape, mapping):
    data = field(g.product(), 0, g.lat_lon((3, 2), shape=g.earth(shape)))
    image = root(data).OpenMDArray("TMP").AsClassicDataset(2, 1)
    assert image.GetGeoTransform() == (9.5, 1, 0, 50.5, 0, -1)
    assert image.GetSpatialRef().GetDataAxisToSRSAxisMapping() == mapping


def test_a_damaged_field_fails_its_own_slice_only(root):
    cut = g.message(GRID, g.product(period=(1, 7)), g.packed(0, 6, g.scaling(16), b"ab"))
    array = root(field(g.product(), 4) + cut).OpenMDArray("TMP")
    assert array.GetView("[0,0,:]").ReadAsArray().tolist() == [4, 5, 6]
    with pytest.raises(RuntimeError, match="field 2"):
        array.Read()
