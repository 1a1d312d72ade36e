import csv
import re
from datetime import datetime, timezone
from pathlib import Path

import eccodes
import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

WMO = Path(__file__).resolve().parents[4] / "shared/wmo-tables/GRIB2"
GRID = g.lat_lon((3, 2))
VALUES = g.simple(range(6), reference=273)


def epoch(*parts):
    return str(int(datetime(*parts, tzinfo=timezone.utc).timestamp()))


def metadata(opened, product):
    return opened(g.message(GRID, product, VALUES)).GetRasterBand(1).GetMetadata()


def test_the_built_in_drivers_keys_keep_their_meaning(opened, saved):
    data = g.message(GRID, g.product(), VALUES)
    built_in = gdal.OpenEx(saved(data), allowed_drivers=["GRIB"])
    ours, theirs = opened(data).GetRasterBand(1).GetMetadata(), built_in.GetRasterBand(1).GetMetadata()
    for key in ["ELEMENT", "SHORT_NAME", "REF_TIME", "VALID_TIME", "FORECAST_SECONDS", "DISCIPLINE", "PDS_PDTN",
                "PDS_TEMPLATE_NUMBERS"]:
        assert ours["GRIB_" + key] == theirs["GRIB_" + key]
    assert (ours["GRIB_COMMENT"], ours["GRIB_UNIT"]) == ("Temperature [K]", "[K]")
    assert ours["GRIB_IDS"].startswith("CENTER=7(") and " REF_TIME=2024-03-10T12:00:00Z " in ours["GRIB_IDS"]
    assert ours["GRIB_LEVEL"] == "Isobaric surface 50000 Pa"


def test_kelvin_becomes_celsius_only_on_request(opened, configure):
    data = g.message(GRID, g.product(), VALUES) + g.message(GRID, g.product((2, 2)), VALUES)
    assert list(opened(data).ReadAsArray()[:, 0, 0]) == [273, 273]
    configure(GRIB_NORMALIZE_UNITS="YES")
    assert list(opened(data).ReadAsArray()[:, 0, 0]) == [np.float32(-0.15), 273]
    assert opened(data).GetRasterBand(1).GetMetadataItem("GRIB_UNIT") == "[C]"


@pytest.mark.parametrize("period, valid", [((0, 90), (2024, 3, 10, 13, 30)), ((1, -6), (2024, 3, 10, 6)),
                                           ((3, 11), (2025, 2, 10, 12)), ((11, 3), (2024, 3, 11, 6))])
def test_forecast_periods_count_in_their_unit(opened, period, valid):
    assert metadata(opened, g.product(period=period))["GRIB_VALID_TIME"] == epoch(*valid)


@pytest.mark.parametrize("template", [*range(16), *range(30, 36), 40, 41, 42, 43, 45, 46, 47, 48, 49, 51, 55, 59, 60,
                                      61, 70, 71, 72, 73, 76, 77, 78, 79, 85])
def test_product_templates_read_as_eccodes_writes_them(opened, template):
    handle = eccodes.codes_new_from_message(g.message(GRID, g.product(), VALUES))
    eccodes.codes_set(handle, "productDefinitionTemplateNumber", template)
    expected = {}
    for keys, items in [
        ({"NB": 1, "satelliteSeries": 333, "satelliteNumber": 57, "instrumentType": 207,
          "scaleFactorOfCentralWaveNumber": 1, "scaledValueOfCentralWaveNumber": 925925},
         {"SATELLITE": "METEOSAT 10", "WAVE_NUMBER": "92592.5", "WAVELENGTH": "10.8"}),
        ({"indicatorOfUnitOfTimeRange": 1, "forecastTime": 7}, {"FORECAST_SECONDS": "25200"}),
        ({"typeOfFirstFixedSurface": 103, "scaleFactorOfFirstFixedSurface": 1, "scaledValueOfFirstFixedSurface": 15},
         {"SHORT_NAME": "1.5-HTGL"}),
        ({"perturbationNumber": 17, "numberOfForecastsInEnsemble": 51}, {"MEMBER": "17", "ENSEMBLE_SIZE": "51"}),
        ({"percentileValue": 90}, {"PERCENTILE": "90"}),
        ({"derivedForecast": 4}, {"DERIVED_FORECAST": "4(Spread_of_all_members)"}),
        ({"scaleFactorOfUpperLimit": 1, "scaledValueOfUpperLimit": 25}, {"UPPER_LIMIT": "2.5", "UNIT": "[%]"}),
        ({"yearOfEndOfOverallTimeInterval": 2024, "monthOfEndOfOverallTimeInterval": 3,
          "dayOfEndOfOverallTimeInterval": 11, "hourOfEndOfOverallTimeInterval": 1, "typeOfStatisticalProcessing": 2},
         {"VALID_TIME": epoch(2024, 3, 11, 1), "INTERVAL_SECONDS": "21600", "STATISTIC": "2(Maximum)"}),
    ]:
        if eccodes.codes_is_defined(handle, next(iter(keys))):
            for key, value in keys.items():
                eccodes.codes_set(handle, key, value)
            expected.update(items)
    found = opened(eccodes.codes_get_message(handle)).GetRasterBand(1).GetMetadata()
    eccodes.codes_release(handle)
    assert expected and {key: found.get("GRIB_" + key) for key in expected} == expected
    assert ("SEVIRI" in found.get("GRIB_INSTRUMENT", "")) == (30 <= template <= 35)


def wmo_octets(template):
    """Finds the first octet of the entry that matches a pattern, in WMO's template with 3 items in its list."""
    with next(WMO.glob(f"GRIB2_Template_4_{template}_*")).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))

    def find(pattern):
        for row in rows:
            start = re.match(r"\(?(\d+)(?:\+(\d)N[Pp])?(?![\d+])", row["OctetNo"])
            if start and re.search(pattern, row["Contents_en"], re.IGNORECASE):
                return int(start[1]) + 3 * int(start[2] or 0), int(row["OctetCount"] or 1)
        return None
    return find


@pytest.mark.skipif(not WMO.exists(), reason="WMO's tables are not there")
def test_product_templates_have_their_blocks_where_wmo_says(opened):
    known = 0
    for template in sorted(int(path.name.split("_")[3]) for path in WMO.glob("GRIB2_Template_4_*")):
        find, section, expected = wmo_octets(template), bytearray(200), {}
        for pattern, value, items in [
            (r"number of (partitions|following function|used tile attributes for tile attribute comb)",
             lambda _: g.octets(3), {}),
            ("unit of time range", lambda _: g.octets(1) + g.number(7), {"FORECAST_SECONDS": "25200"}),
            ("type of first fixed", lambda _: g.octets(103, 1) + g.number(15), {"SHORT_NAME": "1.5-HTGL"}),
            ("^perturbation number", lambda size: g.numbers(17, 51, size=size),
             {"MEMBER": "17", "ENSEMBLE_SIZE": "51"}),
            ("^derived forecast", lambda _: g.octets(4), {"DERIVED_FORECAST": "4(Spread_of_all_members)"}),
            ("^scale factor of upper limit", lambda _: g.octets(1) + g.number(25), {"UPPER_LIMIT": "2.5"}),
            ("constituent type|^aerosol type", lambda _: g.number(620, 2), {"CONSTITUENT": "620"}),
            ("^year.*end of overall", lambda _: g.moment(2024, 3, 11), {"VALID_TIME": epoch(2024, 3, 11)}),
        ]:
            if place := find(pattern):
                octets = value(place[1])
                section[place[0] - 1:place[0] - 1 + len(octets)] = octets
                expected.update(items)
        found = metadata(opened, g.raw_product((0, 0), template, section[11:]))
        # WMO's file for 4.153 gives the forecast time three octets, and the surface's value five.
        if "not known" not in found.get("GRIB_PRODUCT_NOTES", "") and template != 153:
            known += 1
            assert {key: found.get("GRIB_" + key) for key in expected} == expected, template
    assert known > 100


@pytest.mark.parametrize("parameter, quality, comment, kind", [
    ((0, 7), None, "Cloud mask [Code table 4.217]", gdal.GDT_Byte),
    ((0, 7), 0, "Confidence index of Cloud mask [-]", gdal.GDT_Float32),
    ((1, 2), 4, "Random error of Cloud top height [m]", gdal.GDT_Float32)])
def test_a_quality_value_is_not_taken_for_its_parameter(opened, parameter, quality, comment, kind):
    product = g.raw_product(parameter, 35, g.octets(8, 0, quality, 0))
    band = opened(g.message(GRID, product, g.simple([0, 1] * 3), discipline=3)).GetRasterBand(1)
    assert (band.GetMetadataItem("GRIB_COMMENT"), band.DataType) == (comment, kind)


def test_an_error_in_kelvin_is_not_shifted_to_celsius(opened, configure):
    configure(GRIB_NORMALIZE_UNITS="YES")
    band = opened(g.message(GRID, g.product(template=7), VALUES)).GetRasterBand(1)
    assert band.GetMetadataItem("GRIB_COMMENT") == "Error of Temperature [K]" and band.ReadAsArray()[0, 0] == 273


@pytest.mark.parametrize("product, note", [(g.raw_product((0, 0), 4242, b"abc"), "4.4242"),
                                           (g.raw_product((0, 0), 8, b"abc"), "too few")], ids=["unknown", "short"])
def test_a_product_template_never_blocks_the_pixels(opened, product, note):
    band = opened(g.message(GRID, product, VALUES)).GetRasterBand(1)
    assert band.ReadAsArray()[1, 2] == 278 and band.GetMetadataItem("GRIB_ELEMENT") == "TMP"
    assert note in band.GetMetadataItem("GRIB_PRODUCT_NOTES")


def test_the_mean_of_a_coded_parameter_is_a_quantity(opened):
    data = g.message(GRID, g.product((1, 33), 8, more=g.interval((2024, 3, 11), 0)), g.simple(range(6), decimal=1))
    assert opened(data).ReadAsArray()[1, 2] == 0.5
