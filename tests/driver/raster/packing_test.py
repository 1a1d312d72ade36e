import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

WIDTH, HEIGHT = 67, 23
GRID = g.lat_lon((WIDTH, HEIGHT))
WIDEST = {"grid_simple": 40, "grid_jpeg": 23, "grid_ccsds": 32, "grid_simple_log_preprocessing": 24}


def weather(seed, missing):
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    values = 40 * np.sin(x / 9) * np.cos(y / 5) + random.normal(-3, 2, x.shape)
    values[5:8] = 12.5  # groups of no width
    if missing:
        values[random.random(x.shape) < 0.3] = np.nan
        values[11:14] = np.nan
    return values


def assert_same(dataset, expected):
    found = dataset.ReadAsArray()
    expected = np.reshape(expected, found.shape)
    np.testing.assert_allclose(found, expected, rtol=1e-7 if found.dtype == np.float32 else 1e-13, atol=1e-12)
    if min(found.shape) > 12:
        np.testing.assert_array_equal(dataset.ReadAsArray(3, 9, 41, 4), found[9:13, 3:44])


@pytest.mark.parametrize("missing", [False, True])
@pytest.mark.parametrize("packing", WIDEST)
def test_every_width_reads_as_in_eccodes(opened, packing, missing):
    for width in range(1, WIDEST[packing] + 1):
        data = g.encode(g.blank(GRID), weather(width, missing), packing, width)
        dataset = opened(data)
        assert int(dataset.GetRasterBand(1).GetMetadataItem("GRIB_PACKING").split("(")[0]) == g.decode(
            data, "dataRepresentationTemplateNumber")[0]
        assert_same(dataset, g.decode(data))


@pytest.mark.parametrize("missing", ["none", "bit-map", "one kind", "two kinds"])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_complex_packing_of_every_width_reads_as_in_eccodes(opened, order, missing):
    for width in range(1, 33 - order - ("kind" in missing)):
        values = weather(width, missing != "none")
        present = ~np.isnan(values)
        codes = np.round((values - np.nanmin(values)) / np.ptp(values[present]) * (2 ** width - 1))
        kinds = {"one kind": 1, "two kinds": 2}.get(missing, 0)
        marked = np.where(present, codes, -1 - (np.arange(WIDTH) // 8 % max(kinds, 1)))
        fields = g.grouped(marked if kinds else codes[present], order, kinds, present if missing == "bit-map" else None,
                           3 + width, reference=-3, binary=-1)
        data = g.message(GRID, g.product(), fields)
        np.testing.assert_array_equal(opened(data).ReadAsArray(), codes / 2 - 3)
        if width < 31:  # above that, ecCodes takes some values for its own mark of a missing one
            np.testing.assert_array_equal(g.decode(data), codes.ravel() / 2 - 3)


@pytest.mark.parametrize("depth", [4, 8, 16, 24, 32])
def test_png_filters_are_undone_as_libpng_does(opened, depth):
    """Any octets are a filtered row. Without its last chunk, a stream is left to libpng."""
    random = np.random.default_rng(depth)
    for first in range(5):
        rows = b"".join(bytes([(first + y) % 5]) + random.bytes(16 * depth // 8) for y in range(11))
        stream = g.png_stream((16, 11), depth, rows)
        fast, plain = (g.message(g.lat_lon((16, 11)), g.product(), g.packed(41, 176, g.scaling(depth), data))
                       for data in (stream, stream[:-12]))
        np.testing.assert_array_equal(opened(fast).ReadAsArray(), opened(plain).ReadAsArray())


def test_an_interlaced_png_is_put_in_order(opened):
    stream = g.png_stream((2, 2), 8, bytes([0, 11, 0, 12, 0, 21, 22]), interlaced=True)
    dataset = opened(g.message(g.lat_lon((2, 2)), g.product(), g.packed(41, 4, g.scaling(8), stream)))
    assert dataset.ReadAsArray().tolist() == [[11, 12], [21, 22]]


@pytest.mark.parametrize("missing", [False, True])
@pytest.mark.parametrize("precision, kind", [(1, gdal.GDT_Float32), (2, gdal.GDT_Float64)])
def test_ieee_values_are_exact(opened, precision, kind, missing):
    values = weather(1, missing).astype(f">f{4 * precision}")
    present = ~np.isnan(values)
    data = g.packed(4, present.sum(), g.octets(precision), values[present].tobytes(), present if missing else None)
    dataset = opened(g.message(GRID, g.product(), data))
    assert dataset.GetRasterBand(1).DataType == kind
    np.testing.assert_array_equal(dataset.ReadAsArray(), values)


@pytest.mark.parametrize("missing", [False, True])
@pytest.mark.parametrize("depth", [1, 2, 4, 8, 16, 24, 32])
def test_png_of_every_depth_gives_its_pixels(opened, depth, missing):
    codes = np.random.default_rng(depth).integers(0, 1 << depth, (HEIGHT, WIDTH))
    present = ~np.isnan(weather(depth, missing))
    image, bitmap = (codes[present].reshape(1, -1), present) if missing else (codes, None)
    data = g.png(image, depth, bitmap, reference=-7)
    assert_same(opened(g.message(GRID, g.product(), data)), np.where(present, codes - 7, np.nan))


@pytest.mark.parametrize("missing", [False, True])
@pytest.mark.parametrize("encoding", [["DATA_ENCODING=PNG"], ["DATA_ENCODING=JPEG2000"]] + [
    ["DATA_ENCODING=COMPLEX_PACKING", f"SPATIAL_DIFFERENCING_ORDER={order}"] for order in (0, 1, 2)], ids=str)
def test_what_gdal_packs_reads_as_in_eccodes(opened, tmp_path, encoding, missing):
    """GDAL's writer marks missing values inside complex packing, as NCEP's does."""
    source = gdal.GetDriverByName("MEM").Create("", WIDTH, HEIGHT, 1, gdal.GDT_Float32)
    source.SetGeoTransform([0, 1, 0, 50, 0, -1])
    source.SetProjection("EPSG:4326")
    values = weather(2, missing and len(encoding) == 2)
    source.WriteArray(np.nan_to_num(values, nan=9999))
    if np.isnan(values).any():
        source.GetRasterBand(1).SetNoDataValue(9999)
    gdal.Translate(str(tmp_path / "out"), source, format="GRIB", creationOptions=encoding + ["DECIMAL_SCALE_FACTOR=2"])
    data = (tmp_path / "out").read_bytes()
    assert_same(opened(data), g.decode(data).reshape(HEIGHT, WIDTH)[::-1])
    np.testing.assert_allclose(opened(data).ReadAsArray(), values, atol=0.011)


def test_lossy_jpeg_2000_reads_as_in_eccodes(opened):
    data = g.encode(g.blank(GRID), weather(3, False), "grid_jpeg", typeOfCompressionUsed=1, targetCompressionRatio=6)
    loss = np.abs(g.decode(data) - weather(3, False).ravel())
    if loss.mean() > weather(3, False).std():
        pytest.skip("this ecCodes, which uses JasPer, reads noise from the stream that it wrote")
    assert loss.max() > 0.01
    assert_same(opened(data), g.decode(data))


@pytest.mark.parametrize("template, groups", [(0, 0), (2, 0), (2, 1), (3, 0), (3, 1), (40, 0), (41, 0), (42, 0)])
def test_a_constant_field_is_its_reference_value_with_a_warning_if_scaling_would_change_it(
    opened, warnings, template, groups
):
    def read(reference, decimal):
        rest = bytes(10) + groups.to_bytes(4, "big") + bytes(15)  # from octet 22; the groups' number is at 32
        data = g.packed(template, WIDTH * HEIGHT, g.scaling(0, reference, decimal=decimal) + rest, b"")
        return set(opened(g.message(GRID, g.product(), data)).ReadAsArray().flat)

    assert (read(25, 0), read(0, 2), warnings) == ({25}, {0}, [])
    assert read(25, 2) == {25}
    assert len(warnings) == 1 and "read as 25, as in ecCodes, but may mean 0.25" in warnings[0]


def test_a_field_with_no_values_is_all_missing(opened):
    data = g.simple([], 8, np.zeros(WIDTH * HEIGHT, bool))
    assert np.isnan(opened(g.message(GRID, g.product(), data)).ReadAsArray()).all()


def test_negative_scale_factors_apply(opened):
    data = g.simple([0, 1, 6], 3, reference=-1.5, binary=-2, decimal=-3)
    assert_same(opened(g.message(g.lat_lon((3, 1)), g.product(), data)), [-1500, -1250, 0])


def test_values_that_a_float_would_merge_are_doubles(opened):
    data = g.simple([0, 1, 2], 8, reference=101325, binary=-12)
    values = opened(g.message(g.lat_lon((3, 1)), g.product(), data)).ReadAsArray()[0]
    assert list(values - 101325) == [0, 2**-12, 2**-11]


def test_fields_of_one_message_reuse_the_last_bit_map(opened):
    fields = [g.simple([1, 2], 4, np.array([1, 0, 1], bool)), g.simple([3, 4, 5]), g.simple([6, 7], 9, 254)]
    dataset = opened(g.message(g.lat_lon((3, 1)), *(g.product() + field for field in fields), extra=b"\2"))
    np.testing.assert_array_equal(dataset.ReadAsArray()[:, 0], [[1, np.nan, 2], [3, 4, 5], [6, np.nan, 7]])


@pytest.mark.parametrize("kind", [gdal.GDT_Int16, gdal.GDT_Float32, gdal.GDT_Float64])
def test_any_buffer_and_any_way_of_reading_give_the_same(opened, kind):
    dataset = opened(g.counting(GRID) + g.counting(GRID))
    expected = np.arange(WIDTH * HEIGHT).reshape(HEIGHT, WIDTH)
    np.testing.assert_array_equal(dataset.ReadAsArray(buf_type=kind, interleave="pixel"), np.dstack([expected] * 2))
    band = dataset.GetRasterBand(2)
    np.testing.assert_array_equal(np.frombuffer(band.ReadBlock(0, 7), np.float32), expected[7])
    np.testing.assert_array_equal(band.ReadAsArray(0, 0, 9, 3, 3, 1, buf_type=kind), expected[1:2, 1:9:3])


def test_rows_longer_than_a_block_are_whole(opened):
    codes = np.arange(140_000)
    data = g.message(g.lat_lon((70_000, 2), (1, 70), (0, 0.001), (0.001, 1), 128), g.product(), g.simple(codes, 18))
    band = opened(data).GetRasterBand(1)
    np.testing.assert_array_equal(band.ReadAsArray(buf_type=gdal.GDT_Int32), codes.reshape(2, -1)[:, ::-1])
    assert band.ComputeStatistics(False)[:3] == pytest.approx([0, 139_999, 69_999.5])


def test_a_jpeg_2000_image_may_have_tiles_parts_and_precincts(opened, tmp_path):
    codes = np.random.default_rng(1).integers(0, 4000, (70, 90))
    image = gdal.GetDriverByName("MEM").Create("", 90, 70, 1, gdal.GDT_UInt16)
    image.WriteArray(codes)
    options = "REVERSIBLE=YES QUALITY=100 BLOCKXSIZE=32 BLOCKYSIZE=32 RESOLUTIONS=2 TILEPARTS=RESOLUTIONS"
    gdal.GetDriverByName("JP2OpenJPEG").CreateCopy(str(tmp_path / "tiled.j2k"), image, options=options.split())
    packed = g.packed(40, codes.size, g.scaling(16) + b"\0\xff", (tmp_path / "tiled.j2k").read_bytes())
    np.testing.assert_array_equal(opened(g.message(g.lat_lon((90, 70), steps=(0.1, 0.1)), g.product(), packed))
                                  .ReadAsArray(), codes)


def test_a_window_of_fractional_size_is_resampled(opened):
    dataset = opened(g.message(g.lat_lon((4, 2)), g.product(), g.simple(range(8))))
    values = dataset.GetRasterBand(1).ReadAsArray(0, 0, 3.6, 1, 4, 1, resample_alg=gdal.GRIORA_Bilinear)
    np.testing.assert_allclose(values, [[0, 0.85, 1.75, 2.65]], 1e-6)  # at the centres 0.45, 1.35, 2.25 and 3.15


@pytest.mark.parametrize("width", [3, 12, 24])
def test_ccsds_may_ask_for_the_restricted_codes(opened, width):
    data = g.encode(g.blank(GRID), weather(1, False), "grid_ccsds", width, ccsdsFlags=14 | 16)
    assert g.decode(data, "ccsdsFlags") == 30
    assert_same(opened(data), g.decode(data))
