import textwrap

import pytest
from osgeo import gdal

from support import bufr, crex
from support.layers import SAMPLES, content, layers, names, pick, rows, value_of

TRACKOB = (SAMPLES / "trackob.crex").read_bytes()


@pytest.fixture
def extension():
    return "crex"


@pytest.mark.parametrize("case", crex.CASES)
def test_values_come_in_bufrs_units(opened, case):
    descriptors, text, options, values = crex.CASES[case]
    dataset = opened(crex.message(descriptors, text, **options), LAYOUT="VALUES")
    assert dataset.GetDriver().ShortName == "CREX"
    assert [value_of(row) for row in rows(dataset.GetLayer(0))] == values


def test_a_template_has_the_same_layers_in_both_codes(opened):
    def schema(dataset):
        return {layer.GetName(): [(field.name, field.type) for field in layer.schema] for layer in layers(dataset)}
    assert schema(opened(TRACKOB)) == schema(opened(bufr.encode([308010], [{}], factors=[1])))


def test_each_centre_of_a_sarep_has_its_place(opened):
    def storm(name, number, place):
        return f"{name:10} 2401 {number} 01 {place} // // 270 00500 / // // /// /// // /// // /// / /// /"
    storms = f"{storm('ALPHA', '001', '1336 11980')} {storm('BETA', '002', '-0850 -17000')}"
    values = f"00034 000 {crex.WHEN} 0173 // 0002 {storms}"
    dataset = opened(crex.message("D16052", values))
    assert names(dataset) == ["sarep", "sarep_feature"]
    assert pick(dataset.GetLayer(1), "long_storm_name", "point") == [("ALPHA", (119.8, 13.36)), ("BETA", (-170, -8.5))]


@pytest.mark.parametrize("rewrite", [
    lambda text: text.replace("\r\r\n", "\n"), lambda text: text.replace("\r\r\n", "\r"),
    lambda text: text.replace("\r\r\n", " "), lambda text: text.replace("\r\r\n", "  \r\n\r\n"),
    lambda text: "\ufeff" + text, lambda text: textwrap.fill(" ".join(text.split()), 31, break_on_hyphens=False),
])
def test_line_ends_and_wrapping_do_not_matter(opened, rewrite):
    assert content(opened(rewrite(TRACKOB.decode()).encode())) == content(opened(TRACKOB))


@pytest.mark.parametrize("values", ["OSLO\n07 2000", "OSLO                \n07 2000", "OSLO                 07 20\n00"])
def test_a_line_may_end_in_a_texts_padding_or_in_a_number(opened, values):
    layer = opened(crex.message("B01015 B01001 B12101", values)).GetLayer(0)
    assert pick(layer, "station_or_site_name", "block_number", "air_temperature") == [("OSLO", 7, 293.15)]


@pytest.mark.parametrize("cause, values, options", [
    ('value 2 of subset 1 \\(B12101\\) is "200", but should have 4 digits', "07 200", {}),
    ("not a number", "07 2O00", {}),
    ("fewer values", "07", {}),
    ("more values", "07 2000 1", {}),
    ("check digit 2 is due", "107 32000", {"check_digits": True}),
    ("declares 2 subsets", "07 2000", {"subsets": 2}),
])
def test_text_that_does_not_fit_is_refused_with_the_cause(opened, cause, values, options):
    with pytest.raises(RuntimeError, match=cause):
        opened(crex.message("B01001 B12101", values, **options))


def test_utf_16_is_named_as_the_cause(tmp_path):
    (tmp_path / "saved.crex").write_text("CREX++ T000103 A000 B12101++ 2000++ 7777", encoding="utf-16")
    with pytest.raises(RuntimeError, match="UTF-16"):
        gdal.OpenEx(str(tmp_path / "saved.crex"))
