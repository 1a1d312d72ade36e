"""The built-in GRIB2 tables beside WMO's CSV release."""
import csv
import re
from pathlib import Path

import pytest

TABLES = Path(__file__).resolve().parents[2] / "tables/grib2"
WMO = Path(__file__).resolve().parents[3] / "shared/wmo-tables"
pytestmark = pytest.mark.skipif(not WMO.exists(), reason="WMO's tables are not there")

# Names that were released before WMO reworded them.
REWORDED = {(1, 0, 13), *((0, 18, number) for number in (*range(9), *range(10, 14), *range(15, 19)))}


def ours(name):
    lines = (TABLES / name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") + [""] * 5 for line in lines if not line.startswith("#")]


def published(path):
    with path.open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            figure = row.get("CodeFlag") or row.get("CodeFigure") or ""
            meaning = row.get("MeaningParameterDescription_en") or row["Meaning_en"] + row["ChemicalFormula"]
            if figure.isdigit() and not meaning.startswith(("Reserved", "Missing")):
                yield int(figure), meaning, row.get("UnitComments_en", "")


def plain(text):
    """Without spacing, case and the spelling of a reciprocal unit."""
    return re.sub(r"[^a-z0-9]", "", re.sub(r"/([a-z]+)", r"\1-1", text.replace("μ", "u").lower()))


def test_every_parameter_has_wmos_name_and_unit():
    built_in = {tuple(map(int, row[:3])): row[6:8] for row in ours("parameters.tsv") if row[3] == "any"}
    entries = {(*map(int, path.name.split("_")[4:6]), number): texts
               for path in WMO.glob("GRIB2/GRIB2_CodeFlag_4_2_*") for number, *texts in published(path)}
    assert len(entries) > 1300 and entries.keys() <= built_in.keys()
    assert {key for key, (name, _) in entries.items() if plain(name) != plain(built_in[key][0])} == REWORDED
    assert [key for key, (_, unit) in entries.items() if plain(unit) != plain(built_in[key][1])] == []


def test_every_class_and_constituent_has_wmos_meaning():
    built_in = {(row[0], int(row[1])): row[2] for row in ours("codes.tsv") if not row[3]}
    different = []
    for table in {table for table, _ in built_in}:
        name = f"GRIB2/GRIB2_CodeFlag_{table.replace('.', '_')}_CodeTable_en.csv"
        for figure, meaning, _ in published(WMO / ("CCT/C14.csv" if table == "4.230" else name)):
            if not plain(built_in.get((table, figure), "")).startswith(plain(meaning)):
                different.append((table, figure))
    # ecCodes puts the word "test" before these projects' initials.
    assert len(built_in) > 900 and different == [("1.3", figure) for figure in (5, 9, 15, 17)]


def test_every_kind_of_surface_is_known():
    built_in = {int(row[0]) for row in ours("surfaces.tsv") if not row[4]}
    assert {figure for figure, *_ in published(WMO / "GRIB2/GRIB2_CodeFlag_4_5_CodeTable_en.csv")} <= built_in
