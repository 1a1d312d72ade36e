"""What tells fields apart: descriptions, local parameters and templates, and numbers that stand for no value."""
import eccodes
import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

GRID = g.lat_lon((3, 2))
VALUES = g.simple(range(6))
JMA, DWD, ECMWF, MRMS = 34, 78, 98, 161
NOON = 1710072000  # 2024-03-10T12:00Z, the samples' reference time


def descriptions(opened, *products, **options):
    dataset = opened(b"".join(g.message(GRID, product, VALUES, **options) for product in products))
    return [dataset.GetRasterBand(n + 1).GetDescription() for n in range(dataset.RasterCount)]


def limits(kind, scale, first, second=None):
    return g.octets(kind, scale) + g.number(first) + g.octets(None if second is None else scale) + g.number(second)


def aerosol(constituent, size=b"\xff" * 11, wavelength=b"\xff" * 11):
    return g.product((20, 102), 48, surface=(None,) * 3, before=g.number(constituent, 2) + size + wavelength)


def test_an_aerosol_is_described_by_its_kind_size_and_wavelength(opened):
    assert descriptions(opened, aerosol(62000, wavelength=limits(11, 9, 550)), aerosol(62001, limits(0, 7, 25)),
                        aerosol(62001, limits(7, 8, 3, 55), limits(7, 9, 545, 565)), aerosol(65533), aerosol(59999),
                        centre=ECMWF) == ["Aerosol optical thickness, " + text for text in [
                            "Total aerosol, 550 nm", "Dust dry, size below 2.5 um",
                            "Dust dry, size 0.03 to 0.55 um, 545 to 565 nm", "Nitrate Coarse Mode",
                            "Constituent 59999"]]


def test_a_constituent_has_its_name_beside_its_figure(opened):
    band = opened(g.message(GRID, g.product((20, 0), 40, before=g.number(5, 2)), VALUES)).GetRasterBand(1)
    assert [band.GetMetadataItem("GRIB_CONSTITUENT" + key) for key in ("", "_NAME")] == ["5", "Nitrogen dioxide NO2"]


def test_only_fields_that_would_read_the_same_say_what_sets_them_apart(opened):
    members = [g.product(template=1, more=g.octets(3, member, 2), period=(1, hours))
               for hours in (6, 12) for member in (1, 2)]
    name = "Temperature, Isobaric surface 50000 Pa, "
    assert descriptions(opened, *members, g.product((2, 2))) == [
        name + "member 1, valid 2024-03-10T18:00:00Z", name + "member 2, valid 2024-03-10T18:00:00Z",
        name + "member 1, valid 2024-03-11T00:00:00Z", name + "member 2, valid 2024-03-11T00:00:00Z",
        "u-component of wind, Isobaric surface 50000 Pa"]


@pytest.mark.parametrize("product", [
    g.product(template=11, more=g.octets(3, 1, 2) + g.interval((2024, 3, 11))), aerosol(62000),
    g.seviri_product((0, 0)), g.product(template=55, before=bytes(6)), g.raw_product((0, 0), 4242, bytes(9))],
    ids=range(5))
def test_a_change_in_any_octet_of_section_4_changes_the_description(opened, product):
    changed = [product[:at] + bytes([product[at] ^ 1]) + product[at + 1:] for at in range(9, len(product))]
    assert len(set(descriptions(opened, product, *changed))) == 1 + len(changed)


@pytest.mark.parametrize("centre, discipline, parameter, comment", [
    (g.EUMETSAT, 3, (0, 192), "Fire probability [%]"), (g.EUMETSAT, 3, (1, 192), "Aerosol quality [-]"),
    (JMA, 0, (13, 193), "Column-integrated dust [kg m-2]"), (DWD, 0, (1, 204), "Height of snow fall limit [m]"),
    (ECMWF, 192, (210, 181), "Radon [kg kg-1]"), (DWD, 0, (193, 254), "Parameter 0.193.254 [-]"),
    (ECMWF, 3, (0, 192), "Parameter 3.0.192 [-]")])
def test_a_local_parameter_has_its_centres_name(opened, centre, discipline, parameter, comment):
    dataset = opened(g.message(GRID, g.product(parameter), VALUES, centre=centre, discipline=discipline))
    assert dataset.GetRasterBand(1).GetMetadataItem("GRIB_COMMENT") == comment


@pytest.mark.parametrize("template", [50008, 50009, 50011])
def test_jmas_templates_are_valid_at_the_end_of_their_interval(opened, warnings, template):
    product = g.product((1, 200), template, (0, 60), more=g.interval((2024, 3, 10, 14), hours=1) + bytes(24))
    items = opened(g.message(GRID, product, VALUES, centre=JMA)).GetRasterBand(1).GetMetadata()
    assert (int(items["GRIB_VALID_TIME"]), items["GRIB_INTERVAL_SECONDS"], warnings) == (NOON + 7200, "3600", [])


@pytest.mark.parametrize("product, valid, cause", [
    (g.product(template=50008, more=g.interval((2024, 3, 11))), NOON, "4.50008 is not known"),
    (g.product(period=(None, 6)), NOON, "forecast time is missing"),
    (g.raw_product((0, 0), 0, b"abc"), NOON, "too few"),
    (g.product(template=8, more=g.interval((0, 0, 0), hours=None)), NOON + 6 * 3600, "end of its interval")],
    ids=range(4))
def test_a_valid_time_that_is_only_assumed_gets_one_warning(opened, warnings, product, valid, cause):
    band = opened(g.message(GRID, product, VALUES) * 2).GetRasterBand(1)
    assert int(band.GetMetadataItem("GRIB_VALID_TIME")) == valid and cause in band.GetMetadataItem("GRIB_PRODUCT_NOTES")
    assert len(warnings) == 1 and all(text in warnings[0] for text in ("taken for its valid time", cause, "2 such"))


def test_an_observation_needs_no_forecast_time(opened, warnings):
    assert opened(g.message(GRID, g.seviri_product((0, 7)), VALUES)).RasterCount == 1 and not warnings


@pytest.mark.skipif(eccodes.codes_get_api_version() < "2.44", reason="this ecCodes lacks the newer templates")
@pytest.mark.parametrize("template", [48, 76, 80, 103, 108, *range(113, 117), *range(146, 152), 153, *range(156, 203)])
def test_newer_templates_read_as_eccodes_writes_them(opened, template):
    handle = eccodes.codes_new_from_message(g.message(GRID, g.product(), VALUES))
    try:
        eccodes.codes_set(handle, "productDefinitionTemplateNumber", template)
    except eccodes.FileNotFoundError:
        pytest.skip("this ecCodes lacks the template")
    words, items = ["ground 1.5 m"], {"GRIB_FORECAST_SECONDS": "25200"}
    for keys, word, item in [
        ({"numberOfUsedTileAttributesForTileAttributeCombination": 3}, "", {}),
        ({"forecastTime": 7, "indicatorOfUnitForForecastTime": 1, "typeOfFirstFixedSurface": 103,
          "scaleFactorOfFirstFixedSurface": 1, "scaledValueOfFirstFixedSurface": 15}, "", {}),
        ({"constituentType": 62001}, "Dust dry", {}), ({"sourceSinkChemicalPhysicalProcess": 5}, "Wild fires", {}),
        ({"typeOfSizeInterval": 0, "scaleFactorOfFirstSize": 6, "scaledValueOfFirstSize": 10}, "size below 10 um", {}),
        ({"typeOfWavelengthInterval": 11, "scaleFactorOfFirstWavelength": 9, "scaledValueOfFirstWavelength": 550},
         "550 nm", {}),
        ({"typeOfWavePeriodInterval": 3, "scaleFactorOfLowerWavePeriodLimit": 0,
          "scaledValueOfLowerWavePeriodLimit": 10}, "period above 10 s", {}),
        ({"perturbationNumber": 17}, "", {"GRIB_MEMBER": "17"}),
        ({"derivedForecast": 4}, "", {"GRIB_DERIVED_FORECAST": "4(Spread_of_all_members)"}),
        ({"scaleFactorOfUpperLimit": 1, "scaledValueOfUpperLimit": 25}, "Probability", {"GRIB_UPPER_LIMIT": "2.5"}),
        ({"yearOfEndOfOverallTimeInterval": 2024, "monthOfEndOfOverallTimeInterval": 3,
          "dayOfEndOfOverallTimeInterval": 11, "hourOfEndOfOverallTimeInterval": 12}, "",
         {"GRIB_VALID_TIME": str(NOON + 86400)}),
    ]:
        if eccodes.codes_is_defined(handle, next(iter(keys))):
            for key, value in keys.items():
                eccodes.codes_set(handle, key, value)
            words.append(word)
            items.update(item)
    band = opened(eccodes.codes_get_message(handle)).GetRasterBand(1)
    eccodes.codes_release(handle)
    assert [word for word in words if word not in band.GetDescription()] == []
    assert {key: band.GetMetadataItem(key) for key in items} == items


@pytest.mark.parametrize("template, before, after, expected", [
    (203, b"", b"", {"VALID_TIME": NOON}), (207, b"\xff", b"", {"VALID_TIME": NOON}),
    (204, bytes(4) + g.octets(1) + g.number(2), b"", {"VALID_TIME": NOON + 7200}),
    (206, bytes(4) + g.octets(1) + g.number(2), g.octets(3) + g.numbers(70_000, 80_000) + g.interval((2024, 3, 11, 12)),
     {"VALID_TIME": NOON + 86400, "MEMBER": 70_000})], ids=range(4))
def test_satellite_templates_with_a_bandwidth_give_their_channel(opened, template, before, after, expected):
    band = g.numbers(333, 57, 207, 9, size=2) + g.octets(1) + g.number(925925) + b"\xff" * 6
    product = g.raw_product((4, 4), template, g.octets(8, 0) + before + g.octets(1) + band + after)
    items = opened(g.message(GRID, product, VALUES)).GetRasterBand(1).GetMetadata()
    assert (items["GRIB_SATELLITE"], items["GRIB_WAVELENGTH"]) == ("METEOSAT 10", "10.8")
    assert {key: int(items["GRIB_" + key]) for key in expected} == expected


def mosaic(parameter, values, centre=MRMS):
    codes = np.round((np.array(values) + 999) * 10)
    return g.message(GRID, g.product(parameter), g.simple(codes, reference=-9990, decimal=1), discipline=209,
                     centre=centre)


@pytest.mark.parametrize("parameter, mask, statistics", [
    ((3, 57), [0, 0, 255, 255, 255, 255], [-3, 20, 6.5]), ((3, 44), [255, 255, 0, 0, 255, 255], [-999, 20, -267])],
    ids=["reflectivity", "echo top"])
def test_a_radar_mosaics_marks_for_no_coverage_are_masked_and_stay(opened, parameter, mask, statistics):
    values = [-999, -99, -3, -1, 10, 20]
    band = opened(mosaic(parameter, values)).GetRasterBand(1)
    assert list(band.ReadAsArray().ravel()) == values and list(band.GetMaskBand().ReadAsArray().ravel()) == mask
    assert band.GetMaskFlags() == gdal.GMF_PER_DATASET
    assert list(band.ComputeRasterMinMax(False)) == statistics[:2] and band.ComputeStatistics(False)[:3] == statistics
    assert float(band.GetMetadataItem("STATISTICS_VALID_PERCENT")) == pytest.approx(66.67, abs=0.01)
    assert sum(band.GetHistogram(-1000, 100, 4, approx_ok=False)) == 4


def test_each_band_has_its_own_mask_and_only_at_its_centre(opened):
    values = [-999, -99, -3, -1, 10, 20]
    dataset = opened(mosaic((3, 57), values) + mosaic((3, 44), values) + mosaic((3, 44), values, g.NCEP))
    bands = [dataset.GetRasterBand(n) for n in (1, 2, 3)]
    assert [band.GetMaskFlags() for band in bands] == [0, 0, gdal.GMF_NODATA]
    assert [band.GetMetadataItem("GRIB_NO_DATA_VALUES") for band in bands] == ["-99, -999", "-1, -3", None]
