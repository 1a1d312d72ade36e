"""Parameter, time, level and channel in what is written, as ecCodes reads them."""
import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g
from support.rasters import FIELD, keys, messages, raster, write

ONE = np.float32([[1, 2]])
TIMES = "dataDate", "dataTime", "validityDate", "validityTime"
RAIN = g.product((1, 8), 8, (1, 6), (1, 0, 0), g.interval((2024, 3, 11, 0)))


@pytest.fixture
def written(tmp_path):
    return lambda source, **options: write(tmp_path / "out.grib2", source, **options)


@pytest.fixture
def from_grib(saved, configure):
    configure(GRIB_NORMALIZE_UNITS="NO")
    return lambda product, driver="GRIB2", **options: gdal.OpenEx(
        saved(g.message(g.lat_lon((2, 1)), product, g.simple([1, 2]), **options)), allowed_drivers=[driver])


def test_what_no_option_gives_is_missing(written, warnings):
    data = written(raster(ONE), PARAMETER="10.3.0", TIME="2024-03-10 12:30:15Z")
    assert keys(data, "discipline", "parameterCategory", "parameterNumber", "productDefinitionTemplateNumber",
                *TIMES, "second") == [10, 3, 0, 0, 20240310, 1230, 20240310, 1230, 15]
    assert data[21:23] == b"\xff\xff" and keys(data, "typeOfFirstFixedSurface")[0] in (None, 255)
    assert not warnings


def test_options_give_a_forecast_at_a_level(written):
    data = written(raster(ONE), PARAMETER="0.0.0", REF_TIME="2024-03-10T12", TIME="2024-03-11T18:00", LEVEL="103:2",
                   CENTRE=78, SUBCENTRE=3)
    assert keys(data, "shortName:s", *TIMES, "centre", "subCentre") == ["2t", 20240310, 1200, 20240311, 1800, 78, 3]


@pytest.mark.parametrize("level, figures", [
    ("1", [1, None, None, None, None]), ("100:50000", [100, 0, 50000, None, None]),
    ("106:0:0.1", [106, 0, 0, 1, 1]), ("109:2e-6", [109, 6, 2, None, None])])
def test_a_level_has_a_type_and_up_to_two_values(written, level, figures):
    names = [f"{part}Of{n}FixedSurface" for n in ("First", "Second") for part in ("scaleFactor", "scaledValue")]
    assert keys(written(raster(ONE), **FIELD, LEVEL=level), "typeOfFirstFixedSurface", *names) == figures


@pytest.mark.parametrize("more, expected", [({}, [20240310, 600, "0-6"]),
                                            ({"REF_TIME": "2024-03-09T12:00"}, [20240309, 1200, "18-24"])])
def test_an_interval_ends_at_the_valid_time(written, more, expected):
    data = written(raster(ONE), PARAMETER="0.1.8", TIME="2024-03-10T12:00", STATISTIC="ACCUMULATION", INTERVAL=6,
                   **more)
    assert keys(data, "dataDate", "dataTime", "stepRange:s", "stepType:s", "validityDate", "validityTime") == [
        *expected, "accum", 20240310, 1200]


def test_options_give_a_satellite_and_its_channel(written, opened):
    data = written(raster(ONE), **{**FIELD, "PARAMETER": "0.4.4"}, SATELLITE="Meteosat-10", INSTRUMENT="SEVIRI",
                   SATELLITE_SERIES=333, WAVELENGTH=10.8)
    *figures, factor, value = keys(data, "productDefinitionTemplateNumber", "satelliteSeries", "satelliteNumber",
                                   "instrumentType", "scaleFactorOfCentralWaveNumber", "scaledValueOfCentralWaveNumber")
    assert figures == [31, 333, 57, 207] and value / 10 ** factor == pytest.approx(1e6 / 10.8)
    assert opened(data).GetRasterBand(1).GetMetadataItem("GRIB_WAVELENGTH") == "10.8"


def test_each_band_is_a_message_with_options_of_its_own(written, warnings):
    data = written(raster([ONE, ONE + 1]), **FIELD, LEVEL="100:85000", BAND_2_LEVEL="100:50000", BAND_2_PACKING="IEEE")
    assert [keys(message, "level", "max", "packingType:s") for message in messages(data)] == [
        [850, 2, "grid_simple"], [500, 3, "grid_ieee"]]
    assert not warnings
    written(raster([ONE, ONE + 1]), **FIELD)
    assert "band 2" in warnings[0] and "earlier band" in warnings[0]


def test_single_metadata_items_stand_in_for_options(written):
    data = written(raster(ONE, GRIB_PARAMETER="0.0.0", GRIB_REF_TIME=1710072000, GRIB_VALID_TIME=1710093600,
                          GRIB_SHORT_NAME="50000-ISBL"))
    assert keys(data, "shortName:s", "level", *TIMES) == ["t", 500, 20240310, 1200, 20240310, 1800]


@pytest.mark.parametrize("driver", ["GRIB2", "GRIB"])
@pytest.mark.parametrize("product", [RAIN, g.product((0, 0), 1, more=g.octets(3, 7, 51)), g.seviri_product((0, 7))])
def test_sections_1_and_4_of_a_grib_source_are_kept(written, from_grib, warnings, driver, product):
    data = written(from_grib(product, driver, discipline=3 if product[8] == 30 else 0))
    assert product in data and data[6] == (3 if product[8] == 30 else 0)
    assert data[16:37] == g.message()[16:37]
    assert not warnings


@pytest.mark.parametrize("options, expected", [
    ({"REF_TIME": "2025-01-01T00:00"}, [20250101, 0, 20250101, 1200, "6-12"]),
    ({"TIME": "2024-03-12T12:00"}, [20240310, 1200, 20240312, 1200, "42-48"]),
    ({"INTERVAL": 3}, [20240310, 1200, 20240311, 0, "9-12"]),
])
def test_an_option_changes_the_times_of_the_sources_template_together(written, from_grib, options, expected):
    assert keys(written(from_grib(RAIN), **options), *TIMES, "stepRange:s") == expected


def test_options_come_before_the_sources_template(written, from_grib):
    image = from_grib(g.seviri_product((0, 7)), discipline=3)
    data = written(image, PARAMETER="3.0.8", TIME="2025-01-01T06:15", SATELLITE=70)
    assert keys(data, "parameterNumber", "dataDate", "dataTime", "satelliteNumber", "instrumentType") == [
        8, 20250101, 615, 70, 207]
    with pytest.raises(RuntimeError, match="4.30 has no room for LEVEL; SOURCE_TEMPLATE=NO"):
        written(image, LEVEL=1)
    assert keys(written(image, LEVEL=1, SOURCE_TEMPLATE="NO"), "productDefinitionTemplateNumber", "discipline",
                "parameterNumber", *TIMES) == [0, 3, 7, 20240310, 1200, 20240310, 1200]


def test_a_local_parameter_does_not_pass_to_another_centre(written, from_grib):
    assert keys(written(from_grib(g.product((0, 192))), CENTRE=g.NCEP), "parameterNumber") == [192]
    with pytest.raises(RuntimeError, match="local to its centre"):
        written(from_grib(g.product((0, 192))), CENTRE=78)


def test_a_valid_time_that_contradicts_the_template_is_told(written, from_grib, warnings):
    source = gdal.GetDriverByName("MEM").CreateCopy("", from_grib(RAIN))
    source.GetRasterBand(1).SetMetadataItem("GRIB_VALID_TIME", "0")
    written(source)
    assert "GRIB_VALID_TIME says otherwise" in warnings[0]


@pytest.mark.parametrize("options, words", [
    ({"PARAMETER": None}, "no parameter.*option PARAMETER"), ({"TIME": None}, "no time.*option TIME"),
    ({"PARAMETER": "0.0"}, "PARAMETER is '0.0'"), ({"PARAMETER": "0.0.256"}, "PARAMETER is"),
    ({"TIME": "2024-02-30T00:00"}, "TIME is"), ({"TIME": "2024-03-10T12:00+01:00"}, "in UTC"),
    ({"LEVEL": "500hPa"}, "LEVEL is"), ({"LEVEL": "500"}, "type of LEVEL comes to 500"),
    ({"SATELLITE": "Sputnik 9"}, "table C-5"), ({"CENTRE": 70000}, "CENTRE"), ({"INTERVAL": 6}, "go together"),
    ({"BAND_2_LEVEL": "1"}, "none of the 1 bands"), ({"BAND_1_LEVLE": "1"}, "not known"),
    ({"SATELLITE": 57, "LEVEL": 1}, "no room for LEVEL"),
])
def test_what_is_absent_or_wrong_names_its_option(written, tmp_path, warnings, options, words):
    with pytest.raises(RuntimeError, match=words):
        written(raster(ONE), **{key: value for key, value in {**FIELD, **options}.items() if value is not None})
    assert not list(tmp_path.iterdir())


def test_a_new_start_moves_a_forecast_that_single_items_describe(written, warnings):
    source = raster(ONE, GRIB_PARAMETER="0.0.0", GRIB_REF_TIME=1710028800, GRIB_VALID_TIME=1710072000)  # 00 and 12 UTC
    data = written(source, REF_TIME="2024-03-11T00:00")
    assert (keys(data, *TIMES), warnings) == ([20240311, 0, 20240311, 1200], [])


def test_an_interval_before_the_start_of_the_forecast_gets_a_warning(written, warnings):
    written(raster(ONE), PARAMETER="0.1.8", REF_TIME="2024-03-10T00:00", STATISTIC="ACCUMULATION", INTERVAL=6)
    assert ["starts before its REF_TIME" in text for text in warnings] == [True]
