import re
import subprocess

import pytest
from osgeo import gdal, ogr

from support.bufr import bulletin, encode, message, missing
from support.layers import SAMPLES, columns, layers, names, pick, rows
from support.operator_cases import COLD, GALE, LEVEL, SPEED, WARM, P, T

PROFILE = message([1001, 102000, 31001, P, T, SPEED], [(7, 7), (2, 8), LEVEL, WARM, (5000, 14), COLD, GALE,
                                                       (8, 7), (1, 8), LEVEL, missing(16), GALE], subsets=2)
NESTED = message([104000, 31001, P, 101000, 31001, T], [(2, 8), LEVEL, (1, 8), WARM, LEVEL, (2, 8), COLD, WARM])


def test_a_cloud_cover_of_113_for_an_obscured_sky_is_kept(opened):
    assert pick(opened(message([20010], [(113, 7)])).GetLayer(0), "cloud_cover_total") == [113]


def test_a_delayed_replication_is_a_child_layer_with_a_relationship(opened):
    dataset = opened(NESTED)
    top, level, inner = layers(dataset)
    assert re.fullmatch("reports_[0-9a-f]{6}", top.GetName()) and level.GetName() == top.GetName() + "_level"
    assert [layer.GetMetadataItem("PARENT") for layer in (top, level, inner)] == [None, top.GetName(), level.GetName()]
    assert columns(inner) == ["message", "message_id", "subset", "time", "item", "parent_item", "air_temperature"]
    assert pick(inner, "item", "parent_item", "air_temperature") == [(1, 1, 293.15), (2, 2, 250), (3, 2, 293.15)]
    relationship = dataset.GetRelationship(inner.GetName())
    assert (relationship.GetLeftTableName(), relationship.GetRightTableName()) == (level.GetName(), inner.GetName())
    assert (relationship.GetLeftTableFields()[-1], relationship.GetRightTableFields()[-1]) == ("item", "parent_item")


@pytest.mark.parametrize("count, layer_count", [(32, 1), (33, 2)])
def test_a_fixed_replication_of_up_to_64_values_becomes_columns(opened, count, layer_count):
    dataset = opened(message([102000 + count, P, T], [LEVEL, WARM] * count))
    assert dataset.GetLayerCount() == layer_count
    assert (f"air_temperature_{count}" in columns(dataset.GetLayer(0))) == (layer_count == 1)


def test_an_optional_group_becomes_columns(opened):
    (layer,) = layers(opened(message([101000, 31000, T], [(0, 1), (1, 1), WARM], subsets=2)))
    assert pick(layer, "air_temperature_present", "air_temperature") == [(0, None), (1, 293.15)]


def test_a_layers_name_depends_on_the_expanded_template_alone(opened):
    spelt_out = message([1001, 1002, T], [(7, 7), (1, 10), WARM], master_version=13, centre=98, category=2)
    as_sequence = message([301001, T], [(7, 7), (2, 10), WARM])
    assert names(opened(spelt_out)) == names(opened(as_sequence)) == names(opened(spelt_out + as_sequence))
    assert names(opened(message([301001, P], [(7, 7), (2, 10), LEVEL]))) != names(opened(as_sequence))


def test_a_product_with_more_elements_has_a_suffix(opened):
    assert re.fullmatch("trackob_[0-9a-f]{6}", names(opened(encode([308010, T], [{}], factors=[1])))[0])


@pytest.mark.parametrize("sequence, versions, shared", [(312061, (13, 38), True), (311010, (14, 38), False)])
def test_one_name_means_one_set_of_columns_in_every_table_version(opened, sequence, versions, shared):
    first, second = (opened(encode([sequence], [{}], master_version=version)).GetLayer(0) for version in versions)
    assert (first.GetName() == second.GetName()) == (columns(first) == columns(second)) == shared


def test_a_message_is_read_with_the_version_that_it_declares(opened):
    data = message([14028, T], [(5, 16), WARM], master_version=13) \
        + message([14028, T], [(5, 20), COLD], master_version=14) \
        + message([14028, T], [(6, 20), COLD], master_version=200)
    assert [row[-1] for row in pick(opened(data).GetLayer(0), "message", "air_temperature")] == [293.15, 250, 250]


def test_a_message_has_the_same_identifier_in_every_file(opened):
    alone, among = (pick(opened(data).GetLayer(0), "message", "message_id")
                    for data in (NESTED, bulletin("IUSD01 ZZZZ 101200", NESTED) * 2))
    assert among == [(1, alone[0][1]), (2, alone[0][1])] and alone[0][1] > 0
    assert pick(opened(PROFILE).GetLayer(0), "message_id")[0] != alone[0][1]


def test_columns_have_types_aliases_and_domains(opened):
    dataset = opened(SAMPLES / "synop.bufr")
    fields = {field.name: field for field in dataset.GetLayer(0).schema}
    assert (fields["air_temperature"].type, fields["time"].type) == (ogr.OFTReal, ogr.OFTDateTime)
    assert fields["wind_direction"].type == ogr.OFTInteger64 and fields["station_or_site_name"].type == ogr.OFTString
    assert fields["wind_speed"].GetAlternativeName() == "Wind speed [m/s]"
    domain = dataset.GetFieldDomain(fields["station_type"].GetDomainName())
    assert domain.GetEnumeration()["1"].lower().startswith("manned")
    assert dataset.GetLayer(0).GetSpatialRef().GetAuthorityCode(None) == "4326"


def test_a_long_name_keeps_its_number_and_what_it_qualifies(opened):
    layer = opened(message([204007, 31021, 7032, 7032], [(7, 6), (1, 7), (1, 16), (1, 7), (2, 16)])).GetLayer(0)
    first, first_field, second, second_field = columns(layer)[-4:]
    assert first == "height_of_sensor_above_local_ground_or_deck_of_marine_platform" and second == first[:61] + "_2"
    assert first_field != second_field and all(name.endswith("_associated") and len(name) <= 63
                                               for name in (first_field, second_field))


def test_codes_as_text_gives_meanings(opened):
    data = message([2001, 8042, 20011], [(0, 2), (65536 + 8192, 18), (14, 4)])
    station, significance, amount = pick(opened(data, CODES="TEXT").GetLayer(0), "station_type",
                                         "extended_vertical_sounding_significance", "cloud_amount")[0]
    assert station.lower().startswith("automatic") and "14" in amount
    assert "standard level" in significance.lower() and "temperature" in significance.lower()


def test_flat_spreads_replications_over_numbered_columns(opened):
    (layer,) = layers(opened(PROFILE, LAYOUT="FLAT"))
    names = "block_number", "pressure", "air_temperature", "pressure_2", "air_temperature_2", "wind_speed"
    assert pick(layer, *names) == [
        (7, 85000, 293.15, 50000, 250, 20.5), (8, 85000, None, None, None, 20.5)]


def test_flat_refuses_more_than_2000_columns(opened):
    with pytest.raises(RuntimeError, match="2000 columns.*RELATIONAL"):
        opened(SAMPLES / "iasi.bufr", LAYOUT="FLAT")


def test_values_has_a_row_for_each_value_that_is_not_missing(opened):
    layer = opened(PROFILE, LAYOUT="VALUES").GetLayerByName("values")
    assert pick(layer, "subset", "position", "descriptor", "name", "value", "unit")[-2:] == [
        (2, 3, P, "pressure", 85000, "Pa"), (2, 5, SPEED, "wind_speed", 20.5, "m/s")]
    with_missing = opened(PROFILE, LAYOUT="VALUES", MISSING="YES").GetLayer(0)
    assert with_missing.GetFeatureCount() == layer.GetFeatureCount() + 1 == 12


def test_messages_lists_headers_and_errors(opened, warnings):
    good, bad = message([T], [WARM], centre=98, category=2), message([63250], [WARM])
    data = bulletin("IUSD01 ZZZZ 101200 CCA", good) + bad + good[:30]
    first, second, third = rows(opened(data, LAYOUT="MESSAGES").GetLayer(0))
    assert (first["byte_offset"], first["length"], first["gts_heading"]) == (35, len(good), "IUSD01 ZZZZ 101200 CCA")
    assert (first["centre"], first["descriptors"], first["error"]) == (98, "012101", None)
    assert "European" in first["centre_name"] and "sounding" in first["category_name"].lower()
    assert "0 63 250" in second["error"] and "cut short" in third["error"] and not warnings


@pytest.mark.parametrize("layout", ["RELATIONAL", "STANDARD", "FLAT", "VALUES", "MESSAGES"])
def test_ogrinfo_sums_up_every_layout(layout):
    summary = subprocess.run(["ogrinfo", "-ro", "-al", "-so", "-oo", f"LAYOUT={layout}", SAMPLES / "synop.bufr"],
                             capture_output=True, text=True, check=True, timeout=120).stdout
    assert "Feature Count" in summary and ("Extent:" in summary) == (layout != "MESSAGES")


def test_columns_gathers_from_every_template_and_from_parents(opened):
    data = PROFILE + message([T], [COLD]) + message([SPEED], [GALE])
    (layer,) = layers(opened(data, COLUMNS="block_number,Air_Temperature"))
    assert layer.GetName() == "observations"
    assert pick(layer, "message", "block_number", "air_temperature") == [
        (1, 7, 293.15), (1, 7, 250), (1, 8, None), (2, None, 250)]


def test_a_column_that_no_template_has_is_reported(opened, warnings):
    opened(PROFILE, COLUMNS="air_temperature,temprature")
    assert len(warnings) == 1 and "temprature" in warnings[0]
    with pytest.raises(RuntimeError, match="none of the COLUMNS temprature"):
        opened(PROFILE, COLUMNS="temprature")


@pytest.mark.parametrize("options", [{"LAYOUT": "WIDE"}, {"CODES": "WORDS"}, {"LAYOUT": "FLAT", "COLUMNS": "pressure"}])
def test_a_wrong_option_is_an_error(opened, options):
    with pytest.raises(RuntimeError, match="LAYOUT|CODES"):
        opened(PROFILE, **options)


def test_ogr2ogr_copies_every_layer(opened, tmp_path):
    source = opened(SAMPLES / "gts_mixed.bufr")
    copy = gdal.VectorTranslate(str(tmp_path / "out.gpkg"), source)
    assert {layer.GetName(): rows(layer) for layer in layers(copy)} == {
        layer.GetName(): rows(layer) for layer in layers(source)}
