"""Values that don't fit, options, and what is left after a failure."""
import subprocess

import pytest
from osgeo import gdal, ogr

from support.layers import SAMPLES
from support.written import headers, values

STATIONS = SAMPLES / "stations.csv"


def ogr2ogr(*arguments):
    return subprocess.run(["ogr2ogr", "-f", "BUFR", *arguments], capture_output=True)


@pytest.mark.parametrize("compress", ["NO", "YES"])
@pytest.mark.parametrize("template, column, good, bad, holds", [
    ("012101", "air_temperature", "655.34", "655.35", "0 to 655.34 K"),
    ("012101", "air_temperature", "0", "-0.01", "0 to 655.34 K"),
    ("201130,012101,201000", "air_temperature", "700", "1e300", "0 to 2621.42 K"),
    ("007002", "height", "-400", "-410", "-400 to 654940 m"),
    ("020003", "present_weather", "510", "511", "0 to 510"),
    ("020003", "present_weather", "61.0", "61.5", "whole figures"),
    ("001011", "ship_or_mobile_land_station_identifier", "ÅÅÅÅÅÅÅÅÅ", "ABCDEFGHIJ", "0 to 9 characters"),
    ("221001,012101", "air_temperature", "NA", "280", "no value here")])
def test_a_value_that_does_not_fit_names_row_column_and_range(written, table, template, column, good, bad, holds,
                                                              compress):
    with pytest.raises(RuntimeError, match=f"layer table, row 2, column {column}: .* does not fit: .* holds {holds}"):
        written(table(f"{column},subset", f"{good},1", f"{bad},2"), TEMPLATE=template, COMPRESS=compress)


def test_a_value_is_rounded_to_its_elements_resolution(written, table):
    path = table("air_temperature,pressure", "283.154,101324", "283.156,101326", "655.34,0")
    assert values(written(path, TEMPLATE="012101,007004"), "airTemperature", "pressure") == [
        [283.15, 283.16, 655.34], [101320, 101330, 0]]


def test_a_childs_value_is_named_by_its_own_layer_and_row(written, geopackage):
    path = geopackage(SAMPLES / "temp.bufr", "UPDATE temp_level SET wind_speed = 500 WHERE fid = 40")
    with pytest.raises(RuntimeError, match="layer temp_level, row 40, column wind_speed: 500 .* 0 to 409.4 m/s"):
        written(path)


def test_more_rows_than_a_factor_counts_are_an_error(written, table):
    table("pressure,subset", *["85000,1"] * 256, name="table_level")
    with pytest.raises(RuntimeError, match="level_count: 256 does not fit: 0 31 001 holds 0 to 255"):
        written(table("subset,block_number", "1,6").parent, TEMPLATE="001001,101000,031001,007004")


@pytest.mark.parametrize("option, complaint", [
    ("TEMPLATE=synopp", '"synopp", which is neither a product'), ("TEMPLATE=307199", "3 07 199 is not in"),
    ("TEMPLATE=307080,222000,101001,031031", "quality operators"), ("CENTRE=KNMI", "not a whole number"),
    ("MASTER_VERSION=13", "3 01 150 is not in master table 13")])
def test_an_option_that_means_nothing_is_an_error(option, complaint):
    result = ogr2ogr("/vsistdout/", STATIONS, "-dsco", option)
    assert result.returncode == 1 and complaint in result.stderr.decode()


def test_options_fill_section_1(written):
    result = written(STATIONS, CENTRE=99, SUBCENTRE=3, CATEGORY=1, SUBCATEGORY=7, UPDATE_SEQUENCE=2, MASTER_VERSION=30,
                     SUBSETS=2)
    assert headers(result) == [[4, 99, 3, 1, 7, 30, 2, "20240310", "120000", count, 0] for count in (2, 1)]


def test_the_command_fails_and_leaves_nothing_after_a_late_error(table, tmp_path):
    path = table("air_temperature,subset", *["280,1"] * 3000, "999,1")
    for target in tmp_path / "out.bufr", "/vsistdout/":
        result = ogr2ogr(target, path, "-dsco", "TEMPLATE=012101", "-gt", "100")
        assert (result.returncode, result.stdout) == (1, b"") and b"row 3001" in result.stderr
    assert [each.name for each in tmp_path.iterdir()] == ["tables"]


def test_a_source_that_fails_half_way_leaves_no_file(tmp_path):
    result = ogr2ogr(tmp_path / "out.bufr", SAMPLES / "synop.bufr", "synop", "synop_cloud", "no_such_layer")
    assert result.returncode == 1 and not list(tmp_path.iterdir())


def test_the_extension_is_enough_and_standard_output_gets_the_same(tmp_path, written):
    subprocess.run(["ogr2ogr", tmp_path / "out.bufr", STATIONS], check=True)
    assert (tmp_path / "out.bufr").read_bytes() == ogr2ogr("/vsistdout/", STATIONS).stdout == written(STATIONS)


def test_a_folder_that_is_not_there_is_an_error(tmp_path):
    result = ogr2ogr(tmp_path / "none/out.bufr", STATIONS)
    assert result.returncode == 1 and b"No such file" in result.stderr


def test_a_program_may_add_features_and_roll_some_back(tmp_path, warnings):
    dataset = gdal.GetDriverByName("BUFR").Create(str(tmp_path / "out.bufr"), 0, 0, 0, options=["TEMPLATE=001002"])
    layer = dataset.CreateLayer("stations")
    layer.CreateField(ogr.FieldDefn("station_number", ogr.OFTInteger))

    def add(numbers):
        for number in numbers:
            feature = ogr.Feature(layer.GetLayerDefn())
            feature["station_number"] = number
            layer.CreateFeature(feature)
    add(range(500))
    dataset.StartTransaction()
    add([7] * 1000)
    dataset.RollbackTransaction()
    add([500])
    del dataset
    assert values((tmp_path / "out.bufr").read_bytes(), "stationNumber") == [list(range(501))]
