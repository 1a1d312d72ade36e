from collections import Counter

import pytest

from support.bufr import column, message
from support.layers import columns, layers, pick, rows, value_of
from support.operator_cases import BIT, COLD, COMPRESSED, CONFIDENCE, LEVEL, PLAIN, WARM, P, T, bits


def values_by_subset(dataset):
    subsets = {}
    for row in rows(dataset.GetLayer(0)):
        about = () if row["qualifies"] is None else (row["qualifies"],)
        subsets.setdefault(row["subset"], []).append((row["descriptor"], value_of(row), *about))
    return list(subsets.values())


@pytest.mark.parametrize("case", PLAIN)
def test_each_subset_starts_with_no_operator_in_force(opened, case):
    descriptors, fields, values = PLAIN[case]
    data = message(descriptors, fields * 2, subsets=2)
    assert values_by_subset(opened(data, LAYOUT="VALUES", MISSING="YES")) == [values] * 2


@pytest.mark.parametrize("case", COMPRESSED)
def test_compressed_data_gives_each_subset_its_values(opened, case):
    descriptors, fields, subsets = COMPRESSED[case]
    data = message(descriptors, fields, subsets=len(subsets), compressed=True)
    assert values_by_subset(opened(data, LAYOUT="VALUES", MISSING="YES")) == subsets


@pytest.mark.parametrize("layout", ["RELATIONAL", "VALUES"])
@pytest.mark.parametrize("repeats", [1, 20])
@pytest.mark.parametrize("bit_maps_differ", [False, True])
def test_a_missing_value_that_is_compressed_like_a_number_is_missing(opened, layout, repeats, bit_maps_differ):
    """As in NCEPLIBS-bufr. 65535 is all ones in the 16 bits of 0 12 101; the increments' all ones would be 94850."""
    figures = [29315, 65535, 65534, None] * repeats
    descriptors, fields = [T], column(figures, 16)
    if bit_maps_differ:  # each subset is then read by itself
        descriptors += [P, 222000, 101002, BIT, CONFIDENCE]
        fields += column([1], 14) + column([0, 1] * 2 * repeats, 1, 1) + column([1, 0] * 2 * repeats, 1, 1)
        fields += column([70], 7)
    dataset = opened(message(descriptors, fields, subsets=len(figures), compressed=True), LAYOUT=layout, MISSING="YES")
    if layout == "VALUES":
        found = [subset[0][1] for subset in values_by_subset(dataset)]
    else:
        found = [row["air_temperature"] for row in rows(dataset.GetLayer(0))]
    assert found == [293.15, None, 655.34, None] * repeats


@pytest.mark.parametrize("layout", ["RELATIONAL", "FLAT"])
@pytest.mark.parametrize("case", PLAIN)
def test_every_value_but_the_bit_maps_has_a_cell(opened, case, layout):
    descriptors, fields, values = PLAIN[case]
    cells = Counter(value for layer in layers(opened(message(descriptors, fields), LAYOUT=layout))
                    for row in rows(layer)
                    for key, value in row.items() if key not in ("message", "subset", "item", "parent_item"))
    assert not Counter(value[1] for value in values if value[0] != BIT and value[1] is not None) - cells


def test_quality_values_stand_beside_their_element(opened):
    descriptors, fields, _ = PLAIN["a kept bit-map serves substitutes, statistics and retained values"]
    layer = opened(message(descriptors, fields)).GetLayer(0)
    beside = [f"air_temperature{end}" for end in ("", "_substituted", "_statistic", "_retained")]
    assert columns(layer)[5:9] == beside
    assert pick(layer, *beside) == [(293.15, 250, 1.5, 300)]


def test_quality_of_a_replicated_element_goes_to_its_row(opened):
    descriptors, fields, _ = PLAIN["a bit-map counts replication factors"]
    child = opened(message(descriptors, fields)).GetLayer(1)
    assert pick(child, "air_temperature", "air_temperature_percent_confidence") == [(293.15, None), (250, 70)]


def test_messages_with_other_quality_information_share_a_layer(opened):
    plain = message([P, T], [LEVEL, COLD])
    checked = message([P, T, 222000, 101002, BIT, CONFIDENCE], [LEVEL, WARM, *bits(0, 1), (70, 7)])
    (layer,) = layers(opened(plain + checked))
    assert pick(layer, "air_temperature", "pressure_percent_confidence") == [(250, None), (293.15, 70)]


def test_associated_fields_stand_beside_their_element(opened):
    descriptors, fields, _ = PLAIN["nested 2 04 come in order of definition and end in reverse"]
    layer = opened(message(descriptors, fields)).GetLayer(0)
    assert pick(layer, "air_temperature_associated", "air_temperature_associated_2",
                "air_temperature_2_associated") == [(1, 90, 3)]


def test_undescribed_quality_information_is_passed_over_with_a_warning(opened, warnings):
    data = message([T, 222000, 101001, BIT, CONFIDENCE], [WARM, *bits(0), (70, 7), b"\xff" * 9])
    assert pick(opened(data * 2).GetLayer(0), "air_temperature_percent_confidence") == [70, 70]
    assert len(warnings) == 1 and "9 bytes with no descriptors" in warnings[0] and "2 such messages" in warnings[0]


@pytest.mark.parametrize("cause, descriptors, fields, options", [
    ("section 4 ends at descriptor 0 12 101", [P, T], [LEVEL], {}),
    ("6 bytes of section 4 are left", [T], [WARM] * 4, {}),
    ("not followed by a factor", [101000, T], [WARM], {}),
    ("spans 2 descriptors", [102002, T], [WARM] * 2, {}),
    ("2 09 001 is not in Table C", [209001, T], [WARM], {}),
    ("would be -4 bits wide", [201108, T], [WARM], {}),
    ("refers back to only 1", [T, 222000, 101002, BIT, CONFIDENCE], [WARM, *bits(0, 0), (1, 7)], {}),
    ("more markers", [T, 223000, 101001, BIT, 223255], [WARM, *bits(1), WARM], {}),
    ("none is defined", [T, 222000, 237000, CONFIDENCE], [WARM, (1, 7)], {}),
    ("factor differs", [101000, 31001, T], column([1, 2], 8) + column([1, 1], 16), {"compressed": True, "subsets": 2}),
    ("master table 10", [T], [WARM], {"master_table": 10}),
])
def test_data_that_does_not_fit_is_refused_with_the_cause(opened, cause, descriptors, fields, options):
    with pytest.raises(RuntimeError, match=f"message 1 at byte 0: .*{cause}"):
        opened(message(descriptors, fields, **options))
