"""Values and texts that depend on what the built-in tables say. Expected ones are from WMO's Manual on Codes."""
import pytest

from support import crex
from support.bufr import message
from support.layers import pick


def texts(opened, descriptor, width, figures):
    dataset = opened(message([descriptor], [(figure, width) for figure in figures], subsets=len(figures)),
                     LAYOUT="VALUES", CODES="TEXT")
    return [text.lower() for text in pick(dataset.GetLayer(0), "text")]


def crex_value(opened, version, descriptor, digits):
    data = f"CREX++\r\r\nT0001{version:02} A000 {descriptor}++\r\r\n{digits}++\r\r\n7777".encode()
    return pick(opened(data, LAYOUT="VALUES").GetLayer(0), "value")[0]


@pytest.mark.parametrize("version", [3, 5, 7, 16, 30])
@pytest.mark.parametrize("descriptor, digits, value", [
    ("B20048", "02", 2), ("B25150", "02", 2), ("B07065", "020000", 2e7), ("B10087", "-043215", -4321.5),
    ("B20088", "0001", 1), ("B21093", "01250", 1.25), ("B21094", "01250", 1.25), ("B07003", "001234", 12340),
    ("B12066", "02000", 293.15)])
def test_crex_has_wmos_scale_and_unit_in_every_version(opened, version, descriptor, digits, value):
    assert crex_value(opened, version, descriptor, digits) == value


@pytest.mark.parametrize("descriptor", ["B14017", "B14018"])
def test_crexs_version_6_is_bufrs_14_which_changed_the_scale_of_radiation(opened, descriptor):
    assert [crex_value(opened, version, descriptor, "0002") for version in (3, 5, 6, 7, 16)] == [2000, 2000, 2, 2, 2]


def test_a_users_code_table_has_no_scale_in_crex(opened, tmp_path):
    (tmp_path / "element.table").write_text("020200|state|table|STATE|CODE TABLE|0|0|4|CODE TABLE|2|2\n")
    assert pick(opened(crex.message("B20200", "02"), TABLES=tmp_path).GetLayer(0), "state") == [2]


@pytest.mark.parametrize("descriptor, width, figures, words", [
    (20003, 9, [61, 63, 65], ["slight", "moderate", "heavy"]),
    (11031, 4, [1, 5], ["in cloud", "in clear air"]),
    (2050, 20, [1 << 19, 1 << 1], ["14.71", "0.969"]),
    (22067, 10, [1, 2], ["6.472", "6.691"]),
    (1035, 16, [247, 3], ["opera", "melbourne"]),
    (1033, 8, [247, 0], ["opera", "wmo secretariat"])])
def test_a_figures_text_tells_it_from_the_others(opened, descriptor, width, figures, words):
    found = texts(opened, descriptor, width, figures)
    assert [[word for word in words if word in text] for text in found] == [[word] for word in words]


@pytest.mark.parametrize("descriptor", [1032, 1034])
def test_a_figure_that_each_centre_defines_for_itself_stays_a_figure(opened, descriptor):
    dataset = opened(message([descriptor], [(1, 8)], centre=254), CODES="TEXT")
    assert str(dataset.GetLayer(0).GetNextFeature().GetField(4)) == "1"


def test_a_reused_descriptor_does_not_lend_its_meanings_to_old_messages(opened):
    """0 08 045 was on trial up to version 18, and came back in 41 with a table of its own."""
    old, new = (opened(message([8045], [(1, 8)], master_version=version), CODES="TEXT") for version in (13, 46))
    assert str(pick(old.GetLayer(0), "particulate_matter_characterization")[0]) == "1"
    assert pick(new.GetLayer(0), "character_of_particulate_matter") == ["DESERT DUST"]


def test_messages_names_the_centre_and_the_international_subcategory(opened):
    header = {"centre": 247, "category": 2, "subcategory": 4, "local_subcategory": 4}
    data = b"".join(message([1001], [(1, 7)], edition=edition, **header) for edition in (4, 3))
    (centre, name), (_, none) = pick(opened(data, LAYOUT="MESSAGES").GetLayer(0), "centre_name", "subcategory_name")
    assert "OPERA" in centre and name.endswith("fixed land stations (TEMP)") and none is None
