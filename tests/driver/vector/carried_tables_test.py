import pytest

from support.bufr import carried_table, message, text
from support.layers import pick

REPORT = message([363001], [(2731, 12)], edition=3, centre=7, local_version=1, master_version=13)


@pytest.mark.parametrize("threads", ["1", "2"], ids=["alone", "threads"])
def test_a_table_applies_to_the_messages_after_it(opened, warnings, configure, threads):
    configure(GDAL_NUM_THREADS=threads)
    layer = opened(REPORT + carried_table(1) + REPORT + carried_table(2) + REPORT).GetLayer(0)
    assert pick(layer, "message", "tempx") == [(3, 273.1), (5, 27.31)]
    assert len(warnings) == 1 and "message 1 " in warnings[0]


def test_an_unknown_descriptors_error_names_it_with_the_centre_the_versions_and_the_remedy(opened):
    with pytest.raises(RuntimeError, match="3 63 001 .*master table 13 or local table 1 of centre 7 .*METCODES_TABLES"):
        opened(REPORT)


def ncep_table(entry, subject, name):
    """As NCEP writes them: Table A, then 0 63 001 and the sequence 3 63 001 of it, whose mnemonic is MADEUP."""
    element = ["0", "63", "001", text(f"TEMPX    {name}", 64), text("K", 24), "+1  +", text("0", 10), "12 "]
    return message([1, 2, 3, 300004, 300003, 205064, 101000, 31001, 30],
                   [entry, text(subject, 64), *element, "363001", text("MADEUP   REPORTS", 64), (1, 8), "063001"],
                   edition=3, category=11, master_version=13)


@pytest.mark.parametrize("name", [f"MADE-UP SOIL WARMTH {end}" for end in ("AND VALUE", "OR VALUE", "VALUE")],
                         ids=["before a blank", "after a blank", "in a word"])
def test_a_name_that_runs_on_to_its_second_line_keeps_its_words(opened, name):
    layer = opened(ncep_table("001", "MADEUP", name) + REPORT).GetLayer(0)
    assert layer.schema[4].GetAlternativeName() == f"{name.capitalize()} [K]"


@pytest.mark.parametrize("entry, subject, description", [
    ("217", "MADEUP   SOUNDINGS OF THE SOIL'S WARMTH", "MADEUP SOUNDINGS OF THE SOIL'S WARMTH"),
    ("000", "Soil reports", "Soil reports"), ("001", "Sea reports", "Reports")],
    ids=["by mnemonic", "by category", "not listed"])
def test_table_a_describes_a_layer_but_does_not_name_it(opened, entry, subject, description):
    plain = opened(ncep_table("255", "", "WARMTH") + REPORT).GetLayer(0)
    layer = opened(ncep_table(entry, subject, "WARMTH") + REPORT).GetLayer(0)
    assert (layer.GetName(), layer.GetMetadataItem("DESCRIPTION")) == (plain.GetName(), description)
