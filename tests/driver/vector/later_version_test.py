"""A descriptor that the declared master version lacks. 0 12 133, ice temperature, has 16 bits and scale 2."""
import re

import pytest

from support.bufr import encode, message
from support.layers import content, pick, rows, value_of

ICE = (26815, 16)


def test_a_sequence_reads_as_in_the_first_version_that_has_it_with_a_warning(opened, warnings):
    right = encode([310060], [{"satelliteIdentifier": 224, "channelRadiance": [0.04, 0.05]}], long_factors=[2],
                   master_version=14)
    version = 8 + 13  # octet 14 of section 1
    mislabelled = right[:version] + bytes([13]) + right[version + 1:]
    expected, found = content(opened(right)), content(opened(mislabelled))
    assert [row["channel_radiance"] for row in found["cris_channel"]] == [0.04, 0.05] and list(found) == list(expected)
    assert len(warnings) == 1 and re.search("3 10 060 is not in master table 13, .* version 14", warnings[0])


@pytest.mark.parametrize("radiation", [(65536 + 5, 17), (2048 + 5, 12)], ids=["later", "declared"])
def test_the_data_decides_which_version_the_other_descriptors_have(opened, radiation):
    """Version 14 widened 0 14 002."""
    dataset = opened(message([14002, 12133], [radiation, ICE] * 8, subsets=8, master_version=13), LAYOUT="VALUES")
    assert [value_of(row) for row in rows(dataset.GetLayer(0))] == [5000, 268.15] * 8


@pytest.mark.parametrize("fields", [[(255, 8)], [ICE, (1, 8)], [ICE, (0, 16)]], ids=["short", "a byte more", "zeros"])
def test_data_that_does_not_fit_exactly_is_refused(opened, fields):
    with pytest.raises(RuntimeError, match="0 12 133 is not in master table 30.*does not fit.*METCODES_TABLES"):
        opened(message([12133], fields, master_version=30))


def test_edition_3_may_pad_to_an_even_length(opened):
    data = message([12133, 1001], [ICE, (6, 7)], master_version=30, edition=3)
    assert pick(opened(data).GetLayer(0), "ice_temperature", "block_number") == [(268.15, 6)]


def test_the_error_names_the_descriptor_that_no_version_has(opened):
    with pytest.raises(RuntimeError, match="0 12 250 is not in master table 30 "):
        opened(message([12133, 12250], [ICE, ICE], master_version=30))


def test_a_users_table_comes_before_a_later_version(opened, warnings, tmp_path):
    (tmp_path / "element.table").write_text("012133|ice|double|ICE|K|1|0|16\n")
    dataset = opened(message([12133], [ICE], master_version=30), TABLES=tmp_path)
    assert pick(dataset.GetLayer(0), "ice_temperature") == [2681.5] and warnings == []
