"""BUFR from the layers by template, as the drivers, a GeoPackage or an archive have them."""
from datetime import datetime

import pytest

from support import archive, bufr, crex, operator_cases
from support.layers import SAMPLES, content, pick, rows, value_of
from support.products import SEQUENCES
from support.random_messages import random_message
from support.written import all_values, descriptors, headers, values

TEMP = SAMPLES / "temp.bufr"


def has_quality(codes):
    return any(222 <= code // 1000 <= 237 for code in codes)


def listed(dataset):
    return [(row["descriptor"], value_of(row)) for row in rows(dataset.GetLayer(0))]


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_eccodes_reads_the_same_random_values_for_every_product(written, warnings, sequence, compressed):
    data, _ = random_message(sequence, compressed)
    result = written(data, "-nomd", TEMPLATE=SEQUENCES[sequence], COMPRESS=compressed)
    assert (descriptors(result), headers(result, "compressedData")) == ([[sequence]], [[compressed]])
    assert all_values(result) == all_values(data)
    assert not [warning for warning in warnings if "has no time" not in warning]


@pytest.mark.parametrize("name", [name for name, case in operator_cases.PLAIN.items() if not has_quality(case[0])])
def test_operators_give_the_bits_that_were_packed_by_hand(written, opened, name):
    codes, fields, expected = operator_cases.PLAIN[name]
    data = bufr.message(codes, fields)
    if "Latin-1" not in name:
        assert written(data) == data
    twice = written(data + data, COMPRESS="YES", SUBSETS=2)
    assert listed(opened(twice, LAYOUT="VALUES", MISSING="YES")) == [value[:2] for value in expected] * 2


@pytest.mark.parametrize("name", [name for name, case in operator_cases.COMPRESSED.items() if not has_quality(case[0])])
def test_compression_gives_the_bits_that_were_packed_by_hand(written, opened, name):
    codes, fields, subsets = operator_cases.COMPRESSED[name]
    data = bufr.message(codes, fields, subsets=len(subsets), compressed=True)
    if name != "text":
        assert written(data) == data
    for result in written(data), written(data, COMPRESS="NO"):
        assert listed(opened(result, LAYOUT="VALUES", MISSING="YES")) == [one[:2] for each in subsets for one in each]


def test_nested_associated_fields_that_vary_are_compressed_as_one(written, opened):
    codes = [204002, 31021, 204007, 31021, 12101, 204000, 204000]
    data = bufr.message(codes, [field for inner in (90, 5) for field in
                                [(2, 6), (7, 6), (inner % 4, 2), (inner, 7), (28000, 16)]], subsets=2)
    packed = [*bufr.column([2, 2], 6), *bufr.column([7, 7], 6), *bufr.column([2 * 128 + 90, 128 + 5], 9),
              *bufr.column([28000] * 2, 16)]
    assert written(data, COMPRESS="YES") == bufr.message(codes, packed, subsets=2, compressed=True)


@pytest.mark.parametrize("name", ["gts_mixed", "sigmet", "amsu_a", "cyclone", "ascat"])
@pytest.mark.parametrize("way", ["directly", "geopackage", "archive"])
def test_a_source_gives_its_own_templates_and_headers(written, geopackage, warnings, tmp_path, name, way):
    source = sample = SAMPLES / f"{name}.bufr"
    if way == "geopackage":
        source = geopackage(sample)
    if way == "archive":
        archive.load(source := tmp_path / "archive.gpkg", sample)
    result = written(source)
    for read in all_values, descriptors, headers:
        assert read(result) == read(sample.read_bytes())
    assert warnings == []


def test_layers_of_an_archive_can_be_named(written, warnings, tmp_path):
    archive.load(path := tmp_path / "archive.gpkg", SAMPLES / "rain.bufr", TEMP)
    family = [name for name in archive.tables(path) if name.startswith("temp")]
    assert written(path, *family, "metcodes_messages") == written(TEMP) and warnings == []
    assert all_values(written(path, *family)) == all_values(TEMP.read_bytes())
    assert "does not say which centre" in warnings[0]


def test_an_archive_of_standard_layers_gives_synop(written, tmp_path):
    archive.load(path := tmp_path / "archive.gpkg", SAMPLES / "synop.bufr", "--layers", "standard")
    assert values(written(path), "airTemperature") == values((SAMPLES / "synop.bufr").read_bytes(), "airTemperature")


def test_messages_of_one_layer_keep_their_own_centre_version_and_time(written, geopackage):
    """0 14 002 has 12 bits up to version 13, and 17 since."""
    data = bufr.message([14002], [(2049, 12)], centre=7, master_version=13, time=datetime(2001, 2, 3, 4, 5, 6))
    data += bufr.message([14002], [(100000, 17)], centre=78, subcentre=4, update=1, category=2, subcategory=4)
    assert written(geopackage(data)) == data


def test_rows_that_were_appended_get_no_other_files_centre(written, geopackage, warnings):
    path = geopackage(TEMP, "UPDATE temp SET message_id = 5 WHERE message = 3",
                      "UPDATE temp_level SET message_id = 5 WHERE message = 3")
    assert headers(written(path), "bufrHeaderCentre") == [[255], [255], [65535]]
    assert "row 3: the source does not say which centre" in warnings[0]


def test_tables_that_the_file_carries_are_written_and_used(written, geopackage, opened):
    data = bufr.carried_table() + bufr.message([363001], [(2831, 12)], master_version=13)
    assert pick(opened(written(geopackage(data))).GetLayer(0), "tempx") == [283.1]


def test_crex_keeps_its_sequence_where_bufr_holds_its_values(written, opened):
    result = written(SAMPLES / "trackob.crex")
    assert descriptors(result) == [[308010]]
    assert values(result, "seaSurfaceTemperature") == [[round(288.2 + 0.09 * step, 2) for step in range(12)]]


def test_tenths_of_a_degree_celsius_in_crex_lose_nothing(written):
    result = written(crex.message("R01000 B12001", "0002 123 -045"))
    assert values(result, "airTemperature") == [[285.45, 268.65]]


def test_an_increment_before_a_short_crex_replication_still_applies_at_each_turn(written, opened):
    result = written(crex.message("D01011 D01012 B04015 R01003 B12001", crex.WHEN + " 0010 100 110 120"))
    times = [row["time"] for row in rows(opened(result, LAYOUT="VALUES").GetLayer(0)) if row["descriptor"] == 12001]
    assert [time[11:16] for time in times] == ["12:40", "12:50", "13:00"]


def test_quality_operators_are_refused_with_the_way_round(written, warnings):
    source = SAMPLES / "motion_vectors.bufr"
    with pytest.raises(RuntimeError, match="quality operators .* give TEMPLATE=310014$"):
        written(source)
    assert values(written(source, TEMPLATE=310014), "#1#windSpeed") == values(source.read_bytes(), "#1#windSpeed")
    assert "wind_speed_percent_confidence" in warnings[0]


def test_an_edited_value_and_a_level_added_at_the_end_are_written(written, geopackage, warnings):
    before, = values(TEMP.read_bytes(), "pressure")
    path = geopackage(TEMP, "UPDATE temp SET station_number = 7 WHERE message = 2",
                      "INSERT INTO temp_level (message, message_id, subset, item, pressure) "
                      "SELECT message, message_id, subset, 0, 104000 FROM temp WHERE message = 1")
    result = written(path)
    assert values(result, "pressure") == [[104000, *before]]
    assert values(result, "stationNumber")[0][1] == 7
    assert len(warnings) == 1 and "row 1, column level_count" in warnings[0]


def test_children_may_come_in_any_order(written, geopackage):
    assert written(geopackage(TEMP, "UPDATE temp_level SET fid = 1000000 - fid * 7919 % 100003")) == written(TEMP)


def test_a_child_layer_that_is_missing_is_an_error(written):
    with pytest.raises(RuntimeError, match="layer temp_level, which is not among those converted"):
        written(TEMP, "temp")
    with pytest.raises(RuntimeError, match="temp_level is a child layer"):
        written(TEMP, "temp_level")


def test_rows_can_be_chosen(written, geopackage, warnings):
    assert all_values(written(TEMP, "-where", "message = 2")) == all_values(TEMP.read_bytes())[1:2]
    assert warnings == []
    assert all_values(written(geopackage(TEMP, "DELETE FROM temp WHERE message = 1"))) == all_values(written(TEMP))[1:]
    assert "rows belong to no row that is written" in warnings[0]


def test_compression_starts_a_message_where_the_factors_change(written):
    data = b"".join(archive.profile([280.0 + n] * levels) for n, levels in enumerate([2, 2, 3, 2]))
    assert headers(written(data, COMPRESS="YES", SUBSETS=9), "numberOfSubsets") == [[2], [1], [1]]


def test_a_message_holds_no_more_than_65535_subsets(written, table):
    result = written(table("block_number,subset", *["6,1"] * 65540), TEMPLATE="001001", COMPRESS="YES")
    assert headers(result, "numberOfSubsets") == [[65535], [5]]


def test_tables_of_ones_own_take_time_and_place_from_their_rows(written, table):
    table("subset,pressure,air_temperature", "b,50000,250", "a,85000,280", "a,70000,270", name="flights_level")
    path = table("subset,time,WKT", "a,2024-03-10T12:30Z,POINT (5 52)", "b,2024-03-11T00:00Z,POINT (-6 -7)",
                 name="flights")
    result = written(path.parent, TEMPLATE="301011, 301012, 301021, 102000 031001 007004, 0 12 101")
    assert values(result, "day", "minute", "longitude", "pressure", "airTemperature") == [
        [10, 11], [30, 0], [5, -6], [85000, 70000, 50000], [280, 270, 250]]


def test_children_that_two_rows_share_are_an_error(written, table):
    table("item,pressure", "1,85000", name="flights_level")
    with pytest.raises(RuntimeError, match="row 2: the rows of flights_level .* belong to another row too"):
        written(table("block_number,station_number", "1,1", "2,2", name="flights").parent,
                TEMPLATE="301001,101000,031001,007004")


def test_a_template_chooses_its_layer_among_several(written, warnings):
    assert {tuple(each) for each in descriptors(written(SAMPLES / "gts_mixed.bufr", TEMPLATE="temp"))} == {(309052,)}
    assert "are not for TEMPLATE" in warnings[0]


def test_codes_as_text_and_the_flat_layout_are_refused(written, opened):
    with pytest.raises(RuntimeError, match="is not a number"):
        written(opened(TEMP, CODES="TEXT"))
    with pytest.raises(RuntimeError, match="not among those converted"):
        written(opened(TEMP, LAYOUT="FLAT"))


def test_every_layer_reads_back_the_same(written, opened):
    def plain(dataset):
        return {name: [{**row, "message_id": 0} for row in found] for name, found in content(dataset).items()}
    assert plain(opened(written(TEMP, COMPRESS="YES"))) == plain(opened(TEMP))


@pytest.mark.parametrize("change, words", [("time = '2025-01-01T03:00:00.000Z'", "its time disagrees"),
                                           ("latitude = 1", "its point disagrees")])
def test_a_time_or_point_that_its_elements_contradict_gets_a_warning(written, geopackage, warnings, change, words):
    written(geopackage(TEMP, f"UPDATE temp SET {change}"))
    assert [words in warning for warning in warnings] == [True]
