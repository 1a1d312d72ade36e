"""The values that are written, as ecCodes and the driver read them."""
import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g
from support.rasters import FIELD, keys, north_up, raster, write

TEMPLATES = {"SIMPLE": [0], "COMPLEX": [2, 3], "JPEG2000": [40], "PNG": [41], "CCSDS": [42], "IEEE": [4]}
WIDEST = {"SIMPLE": 32, "COMPLEX": 31, "JPEG2000": 24, "PNG": 32, "CCSDS": 32, "IEEE": 32}


@pytest.fixture
def written(tmp_path):
    return lambda source, **options: write(tmp_path / "out.grib2", source, **{**FIELD, **options})


def fields(random, shape, bits):
    """Integers that reach both ends of the range: noise, a smooth swell, and a chessboard."""
    top = 2 ** bits - 1
    y, x = np.indices(shape)
    swell = np.clip(np.rint(top * (0.5 + 0.6 * np.sin(x / 9) * np.cos(y / 7))), 0, top)
    for values in random.integers(0, top, shape, endpoint=True), swell, (x + y) % 2 * top:
        values = values.astype(np.uint32)
        values.flat[:2] = 0, top
        yield values


@pytest.mark.parametrize("packing", TEMPLATES)
def test_integers_of_every_width_come_back_with_and_without_gaps(written, opened, warnings, packing):
    random = np.random.default_rng(17)
    for bits in range(1, WIDEST[packing] + 1):
        shape = random.integers(1, 40), random.integers(2, 70)
        for values in fields(random, shape, bits):
            source, expected = raster(values), values.astype(float)
            if random.random() < 0.5:
                gaps = random.random(shape) < random.random()
                gaps.flat[:2] = False
                source.CreateMaskBand(gdal.GMF_PER_DATASET)
                source.GetRasterBand(1).GetMaskBand().WriteArray(np.where(gaps, 0, 255))
                expected[gaps] = np.nan
            data = written(source, PACKING=packing)
            assert keys(data, "dataRepresentationTemplateNumber")[0] in TEMPLATES[packing]
            np.testing.assert_array_equal(north_up(data), expected, f"{bits} bits")
            np.testing.assert_array_equal(opened(data).ReadAsArray(), expected, f"{bits} bits")
    assert not warnings


@pytest.mark.parametrize("packing", TEMPLATES)
def test_floats_lose_nothing_in_any_packing(written, opened, packing):
    values = np.random.default_rng(1).uniform(230, 310, (130, 257)).astype(np.float32)
    values[5:90, 7:100] = np.nan
    data = written(raster(values), PACKING=packing)
    np.testing.assert_array_equal(north_up(data), values)
    np.testing.assert_array_equal(opened(data).ReadAsArray(), values)


@pytest.mark.parametrize("values, template, bits", [
    (np.uint8([0, 3, 1]), 0, 2),
    (np.int16([-32768, 32767, 0]), 0, 16),
    (np.int32([-2 ** 31, 2 ** 31 - 1, 5]), 0, 32),
    (np.int32([2 ** 30 + 1, 2 ** 30 + 1]), 0, 1),  # no float is the reference value
    (np.float32([0.25, -1.5, 6]), 0, 5),
    (np.float32([0, 0.1, 87.3, 204.7]), 0, 11),  # tenths
    (np.float32([273.15, 273.15]), 0, 0),
    (np.float32([np.nan, np.nan]), 0, 0),
    (np.float32([1e-20, 1, 3.1]), 4, 32),
    (np.float32([np.inf, 1, -np.inf]), 4, 32),
    (np.float64([2 ** -70, 1, 3]), 4, 32),
    (np.float64([0.1, np.pi, -1e30]), 4, 64),
    (np.float64([0.1, 0.2]), 4, 64),
    (np.float64([1e-300, 2e-300]), 4, 64),
])
def test_the_default_is_the_fewest_bits_that_lose_nothing(written, opened, values, template, bits):
    data = written(raster([values]))
    assert keys(data, "dataRepresentationTemplateNumber") == [template]
    assert keys(data, "bitsPerValue" if template == 0 else "precision") == [bits if template == 0 else bits / 32]
    for found in opened(data).ReadAsArray()[0], g.decode(data):
        np.testing.assert_array_equal(found.astype(values.dtype), values)


@pytest.mark.parametrize("packing", list(TEMPLATES)[:-1])
@pytest.mark.parametrize("option, error", [({"BITS": 10}, 2 ** -4), ({"DECIMALS": 2}, 0.005), ({"DECIMALS": -1}, 5)])
def test_bits_and_decimals_round_to_half_a_step(written, packing, option, error):
    values = np.random.default_rng(2).uniform(-40, 40, (50, 60))  # 80 in 1023 steps takes steps of 1/8
    worst = np.abs(north_up(written(raster(values), PACKING=packing, **option)) - values).max()
    assert 0.9 * error < worst <= error * (1 + 1e-9)


def test_gdals_own_driver_reads_the_values_too(written, saved, configure):
    configure(GRIB_NORMALIZE_UNITS="NO")
    values = list(fields(np.random.default_rng(3), (40, 50), 12))[1]
    for packing in "SIMPLE", "COMPLEX", "JPEG2000", "PNG", "IEEE":
        dataset = gdal.OpenEx(saved(written(raster(values), PACKING=packing)), allowed_drivers=["GRIB"])
        np.testing.assert_array_equal(dataset.ReadAsArray(), values, packing)


def test_a_smooth_field_is_smaller_in_the_packings_that_compress(written):
    source = raster(np.rint(np.sin(np.indices((200, 300)).sum(0) / 70) * 2000).astype(np.int16))
    for packing in "COMPLEX", "JPEG2000", "PNG", "CCSDS":
        assert len(written(source, PACKING=packing)) < len(written(source)) * 0.6, packing


def test_a_million_values_under_a_bit_map_make_a_png_image_that_eccodes_reads(written):
    values = np.indices((1001, 1001), np.uint8)[1] % 200
    values[0, 0] = 255
    np.testing.assert_array_equal(north_up(written(raster(values, nodata=255), PACKING="PNG"))[1:], values[1:])


@pytest.mark.parametrize("values, nodata", [(np.uint8([1, 0, 7]), 0), (np.float32([1, -999.9, 7]), -999.9),
                                            (np.float32([1, -3.4028235e38, 7]), -3.4028235e38)])
def test_nodata_goes_into_the_bit_map(written, values, nodata):
    np.testing.assert_array_equal(g.decode(written(raster([values], nodata=nodata))), [1, np.nan, 7])


def test_an_alpha_band_is_a_mask_and_no_field(written):
    source = raster(np.uint8([[[1, 2, 3]], [[255, 0, 255]]]))
    source.GetRasterBand(2).SetColorInterpretation(gdal.GCI_AlphaBand)
    data = written(source)
    assert data.count(b"GRIB") == 1
    np.testing.assert_array_equal(g.decode(data), [1, np.nan, 3])


def test_scale_and_offset_are_applied(written):
    source = raster(np.int16([[-1000, 1, 2345, -1]]), nodata=-1)
    source.GetRasterBand(1).SetScale(0.01)
    source.GetRasterBand(1).SetOffset(273.15)
    np.testing.assert_allclose(g.decode(written(source)), [263.15, 273.16, 296.6, np.nan], rtol=1e-7)


@pytest.mark.parametrize("parameter, shown", [((0, 0), -22.65), ((7, 0), 250.5)])  # a lifted index is a difference
def test_the_celsius_of_gdals_grib_driver_goes_back_to_kelvin(tmp_path, saved, parameter, shown):
    original = g.message(g.lat_lon((3, 1)), g.product(parameter), g.simple([0, 77, 4001], reference=250.5, binary=-6))
    source = gdal.OpenEx(saved(original), allowed_drivers=["GRIB"])
    assert source.ReadAsArray()[0, 0] == pytest.approx(shown)
    np.testing.assert_array_equal(g.decode(write(tmp_path / "out.grib2", source)), g.decode(original))


@pytest.mark.parametrize("unit, parameter, value, warns", [
    ("degC", "0.0.0", 293.15, False), ("hPa", "0.3.0", 20, True), ("m/s", "0.2.1", 20, False)])
def test_a_bands_unit_is_converted_from_celsius_and_else_compared(written, warnings, unit, parameter, value, warns):
    source = raster(np.float32([[20]]))
    source.GetRasterBand(1).SetUnitType(unit)
    assert g.decode(written(source, PARAMETER=parameter))[0] == pytest.approx(value)
    assert ["not converted" in text for text in warnings] == [True] * warns


def test_a_temperature_that_gdals_grib_driver_gives_no_unit_needs_one(tmp_path, warnings):
    anomaly = g.product((0, 0), 107, more=g.interval((2024, 3, 11, 0)))
    source = raster(np.float32([[-271.15]]), GRIB_DISCIPLINE=0, GRIB_REF_TIME=1710072000, GRIB_PDS_PDTN=107,
                    GRIB_PDS_TEMPLATE_NUMBERS=" ".join(map(str, anomaly[9:])), GRIB_UNIT="unknown")
    with pytest.raises(RuntimeError, match="set INPUT_UNIT"):
        write(tmp_path / "out.grib2", source)
    data = write(tmp_path / "out.grib2", source, INPUT_UNIT="C")
    assert gdal.Open("GRIB2:" + str(tmp_path / "out.grib2")).ReadAsArray() == pytest.approx(2, abs=1e-4)
    assert anomaly in data


def test_an_option_says_which_unit_temperatures_have(written):
    assert g.decode(written(raster(np.float32([[290]]), GRIB_UNIT="[C]"), INPUT_UNIT="K")) == [290]
    assert g.decode(written(raster(np.int16([[-5, 20]])), INPUT_UNIT="C")) == pytest.approx([268.15, 293.15])


@pytest.mark.parametrize("values, options, words", [
    (np.float32([1e-20, 1, 3.1]), {"PACKING": "PNG"}, "without loss; set BITS or DECIMALS"),
    (np.float32([np.inf, 1]), {"BITS": 8}, "PACKING=IEEE"),
    (np.float64([1e300, 1]), {"PACKING": "IEEE", "BITS": 32}, "BITS=64"),
    (np.float32([0, 1000]), {"DECIMALS": 9}, "fewer DECIMALS"),
    (np.float32([0, 1]), {"DECIMALS": 1, "BITS": 8}, "exclude each other"),
    (np.float32([0, 1]), {"PACKING": "JPEG2000", "BITS": 25}, "1 to 24"),
    (np.float32([0, 1]), {"BITS": "many"}, "BITS is 'many'"),
    (np.float32([0, 1]), {"PACKING": "ZIP"}, "must be one of"),
    (np.float32([0, 1]), {"PARAMETER": "0.3.0", "INPUT_UNIT": "C"}, "Pressure is not"),
    (np.int64([2 ** 53 + 1, 1]), {}, "53 bits"),
    (np.complex64([1j, 1]), {}, "complex"),
])
def test_values_that_do_not_fit_are_refused_and_leave_no_file(written, tmp_path, warnings, values, options, words):
    with pytest.raises(RuntimeError, match=words):
        written(raster([values]), **options)
    assert not list(tmp_path.iterdir())


def test_signed_bytes_keep_their_sign(written, tmp_path):
    is_old = not hasattr(gdal, "GDT_Int8")
    figures = raster(np.int16([[251, 128, 127] if is_old else [-5, -128, 127]]))
    source = gdal.Translate(str(tmp_path / "signed.tif"), figures,
                            options="-ot Byte -co PIXELTYPE=SIGNEDBYTE" if is_old else "-ot Int8")
    source.GetRasterBand(1).SetNoDataValue(-128)
    np.testing.assert_array_equal(g.decode(written(source)), [-5, np.nan, 127])


def test_two_units_that_disagree_are_an_error(written):
    source = raster(np.float32([[12]]), GRIB_UNIT="[K]")
    source.GetRasterBand(1).SetUnitType("degC")
    with pytest.raises(RuntimeError, match="degC, but its GRIB_UNIT is .K.; say which holds with INPUT_UNIT"):
        written(source)
