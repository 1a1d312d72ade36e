"""The built-in BUFR and CREX tables beside WMO's CSV releases. Each difference has its reason here."""
import csv
import re
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from osgeo import gdal

from support.bufr import message
from support.layers import pick

OURS = Path(__file__).resolve().parents[2] / "tables/bufr"
RELEASE = Path(__file__).resolve().parents[3] / "shared/wmo-tables"
VERSION = 45

pytestmark = pytest.mark.skipif(not RELEASE.exists(), reason="there is no ../shared")

# WMO's spelling of a unit, and ours.
UNITS = {"degree true": "deg", "m-1": "/m", "Cd m-2": "cd m-2", "m2 s rad-1": "m2 rad-1 s", "umol kg-1": "umol/kg"}
# Elements whose CREX unit or scale is another in an old version, with the last such version.
CHANGED_IN_CREX = {
    "013155": 16, "014017": 13, "014018": 13, "014057": 17,  # WMO changed the scale
    "015007": 18, "015009": 18, "015022": 18, "015028": 18, "022179": 18,  # a trial element's descriptor was reused
}
NO_NAME = "|Reserved|Reserved for other centres|Missing|Missing value|Not to be used"
# The common code table of an element, with the columns of its figure and name.
COMMON = {"001007": ("C05", 1, 3), "001031": ("C11", 1, 2), "001033": ("C01", 2, 3), "001035": ("C11", 1, 2),
          "002011": ("C02", 2, 3), "002014": ("C07", 1, 2), "002019": ("C08", 0, 3), "008046": ("C14", 0, 1),
          "022067": ("C03", 1, 2), "022068": ("C04", 1, 2)}
# Figures that ecCodes 2.48 has from a later release of the common tables.
LATER_FIGURES = {"001007": {9, 760}, "001031": {323}, "001035": {323}, "002011": {139, 140}, "002019": {536, 978, 989},
                 "008046": {62298, 62299, *range(62400, 62412)}}
# Figures that the release leaves reserved.
OTHER_FIGURES = {
    # Version 46 adds these.
    "001036": {826007, 826008, 826009}, "008003": {11}, "008025": {3}, "013040": {13},
    # ecCodes has these in old versions only, whose messages may hold them.
    "002002": {0}, "002023": {0, 8, 9}, "002096": {30}, "002097": {30}, "002166": {5, 6, 7, 8}, "008043": {10, 11, 12},
    "022178": {91}, "033035": {9, 11, 12, 13},
    # ECMWF's, in the range for local use.
    "008023": {33, 34, 35, 36}, "008024": {32, 33, 34},
}


def theirs(pattern):
    return [[" ".join(cell.split()) for cell in row] for path in sorted(RELEASE.glob(pattern))
            for row in list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines(True)))[1:]]


def lines(name):
    return [line.split("\t") for line in (OURS / name).read_text(encoding="utf-8").splitlines() if line[0] != "#"]


def versions(row):
    first, last = map(int, row[4].split("-"))
    return range(first, last + 1)


def ours(name, centre="wmo"):
    return {row[0]: row[5:] for row in lines(name) if row[1] == centre and VERSION in versions(row)}


def meanings():
    """Those of the elements that the version has."""
    keys, tables = {code: row[1] for code, row in ours("elements.tsv").items()}, defaultdict(dict)
    for row in lines("meanings.tsv"):
        if row[0]:
            figures = tables[row[0]] if row[1] == "wmo" and keys.get(row[0]) == row[2] else {}
        else:
            figures[int(row[1])] = row[2]
    return tables


def letters(text):
    """We have ecCodes' capitals and punctuation."""
    return re.sub("[^A-Z0-9]", "", text.upper())


def kind_and_unit(unit):
    kinds = [kind for word, kind in (("CCITT", "text"), ("Character", "text"), ("Flag", "flag"), ("Code", "code"))
             if word in unit]
    return (kinds[0], "") if kinds else ("number", "" if unit == "Numeric" else UNITS.get(unit, unit))


def sequences(pattern):
    found = defaultdict(list)
    for row in theirs(pattern):
        code, member = (re.sub("^[BRCD]", lambda letter: str("BRCD".index(letter[0])), row[at]) for at in (2, 5))
        found[code] += [member] * bool(member)
    return found


def test_table_b_is_the_same():
    def plain(unit):
        return unit.replace(" ", "")
    expected = {row[2]: [kind_and_unit(row[4])[0], plain(kind_and_unit(row[4])[1]), *row[5:8],
                         plain(kind_and_unit(row[8])[1]), row[9] or "0", row[10] or "0"]
                for row in theirs("BUFR4/BUFRCREX_TableB_en_*.csv")}
    assert len(expected) > 1500
    assert {code: [row[0], plain(row[2]), *row[3:6], plain(row[6]), *row[7:9]]
            for code, row in ours("elements.tsv").items()} == expected


def test_crex_has_one_unit_and_scale_in_all_versions_unless_wmo_changed_them():
    newest, changed = {code: row for code, row in ours("elements.tsv").items() if row[8] != "0"}, {}
    for row in lines("elements.tsv"):
        is_in_both = row[1] in ("wmo", "crex") and row[13] != "0" and row[0] in newest
        if is_in_both and (row[11].lower(), row[12]) != (newest[row[0]][6].lower(), newest[row[0]][7]):
            changed[row[0]] = max(versions(row)[-1], changed.get(row[0], 0))
    assert changed == CHANGED_IN_CREX


def test_bufrs_table_d_is_the_same():
    expected = sequences("BUFR4/BUFR_TableD_en_*.csv")
    assert len(expected) > 600
    assert {code: row[0].split() for code, row in ours("sequences.tsv").items()} == expected


def test_crexs_table_d_is_bufrs_without_its_factors_unless_we_list_it():
    def substance(members):
        return [code[0] + code[3:] if code[0] == "1" else code for code in members if not code.startswith("0310")]
    built_in, expected = ours("sequences.tsv") | ours("sequences.tsv", "crex"), sequences("BUFR4/CREX_TableD_en_*.csv")
    assert len(expected) > 300
    assert [code for code in expected if substance(built_in[code][0].split()) != substance(expected[code])] == []


def test_code_and_flag_tables_have_wmos_names_and_the_sub_names_that_tell_figures_apart():
    tables, expected, ranges = meanings(), defaultdict(lambda: defaultdict(list)), defaultdict(set)
    for code, _, figure, name, *details in theirs("BUFR4/BUFRCREX_CodeFlag_en_*.csv"):
        if figure.isdigit() and name not in ("Reserved", "Missing value"):
            expected[code][int(figure)].append((name, *details[:2]))
        elif re.fullmatch(r"\d+-\d+", figure) and not name.startswith(("Reserved", "Not used")):
            first, last = map(int, figure.split("-"))  # ecCodes writes some ranges out
            ranges[code].update(range(first, last + 1))
    assert len(expected) > 400
    for code, figures in expected.items():
        is_ambiguous = max(Counter(entries[0][0] for entries in figures.values()).values()) > 1
        for figure, entries in figures.items():
            text = " or ".join("".join(entry) if is_ambiguous else entry[0] for entry in entries)
            if code in ("002050", "002052"):  # a channel's number alone says little
                text = "".join(entries[0]) + "um"
            assert letters(tables[code].get(figure, "")) == letters(text), (code, figure)
    extra = {code: set(figures) - set(expected[code]) - ranges[code] for code, figures in tables.items()
             if code not in COMMON}
    assert extra.pop("001034") == {0}  # each centre has its own sub-centres in C-12; "none" holds for all
    assert {code: figures for code, figures in extra.items() if figures} == OTHER_FIGURES


@pytest.mark.parametrize("code", COMMON)
def test_centres_satellites_and_instruments_are_those_of_the_common_tables(code):
    table, figure, name = COMMON[code]
    expected, above = {}, ""
    for row in theirs(f"CCT/{table}.csv"):
        above = above if row[name] == ")" else row[name]
        if row[figure].isdigit() and not re.fullmatch(NO_NAME, above):
            expected[int(row[figure])] = letters(above)
    found = {figure: letters(text.partition("; a = ")[0]) for figure, text in meanings()[code].items()}
    assert len(expected) > 20
    assert {figure for figure in {*found, *expected} if found.get(figure) != expected.get(figure)} == \
        LATER_FIGURES.get(code, set())


def test_every_category_has_a_name_and_every_subcategory_has_wmos(tmp_path):
    subcategories = [(int(row[0]), int(row[2]), row[3]) for row in theirs("CCT/C13.csv")]
    categories = [int(row[0]) for row in theirs("BUFR4/BUFR_TableA_en.csv") if not row[1].startswith("Reserved")
                  and row[0].isdigit()]
    (tmp_path / "a.bufr").write_bytes(b"".join(
        message([1001], [(1, 7)], category=category, subcategory=subcategory)
        for category, subcategory, *_ in [*((figure, 255) for figure in range(256)), *subcategories]))
    dataset = gdal.OpenEx(str(tmp_path / "a.bufr"), open_options=["LAYOUT=MESSAGES"])
    found = pick(dataset.GetLayer(0), "category", "subcategory", "subcategory_name", "category_name")
    assert [row[0] for row in found[:256] if row[3]] == categories
    assert [row[:3] for row in found[256:]] == subcategories
