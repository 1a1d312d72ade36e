"""What the importer takes from WMO's CSV releases, because ecCodes lacks it or has it wrong."""
import csv
from collections import defaultdict
from pathlib import Path

Rows = list[dict[str, str]]
NO_MEANING = ("reserved", "missing value", "not to be used")
SAME_AS_ABOVE = ")"  # the brace that joins rows in the printed Manual
# Their entries are bare channel numbers, and the column beside them is headed "wavelength in micrometres".
CHANNEL_TABLES = ("002050", "002052")


def read_rows(folder: Path, pattern: str) -> Rows:
    paths = sorted(folder.glob(pattern))
    if not paths:
        raise SystemExit(f"{folder} has no {pattern}")
    return [{heading: " ".join(cell.split()) for heading, cell in row.items()}
            for path in paths for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines(True))]


def has_meaning(text: str) -> bool:
    return bool(text) and not text.lower().startswith(NO_MEANING)


def centres(folder: Path, table: str) -> dict[int, str]:
    """Common code table "C01" or "C11"."""
    names, above = {}, ""
    for row in read_rows(folder, f"CCT/{table}.csv"):
        *_, figure, name, _ = row.values()
        above = above if name == SAME_AS_ABOVE else name
        if figure.isdigit() and has_meaning(above):
            names[int(figure)] = above
    return names


def add_fall_rates(folder: Path, probes: dict[int, str]) -> None:
    """Common code table C-3 lists a probe once for each pair of coefficients of its fall rate."""
    names = list(probes.values())
    for row in read_rows(folder, "CCT/C03.csv"):
        _, figure, _, a, b, _ = row.values()
        if figure.isdigit() and names.count(probes.get(int(figure), "")) > 1 and a[:1].isdigit():
            probes[int(figure)] += f"; a = {a}, b = {b}"


def subcategories(folder: Path) -> list[tuple[str, str, str]]:
    """Common code table C-13."""
    rows = [tuple(row.values()) for row in read_rows(folder, "CCT/C13.csv")]
    return [(str(int(row[0])), str(int(row[2])), row[3]) for row in rows if has_meaning(row[3])]


def code_rows(folder: Path) -> dict[str, Rows]:
    tables = defaultdict(list)
    for row in read_rows(folder, "BUFR4/BUFRCREX_CodeFlag_en_*.csv"):
        if row["CodeFigure"].isdigit() and row["EntryName_en"].lower() not in NO_MEANING:
            tables[row["FXY"]].append(row)
    return tables


def mend_meanings(code: str, rows: Rows, figures: dict[int, str]) -> None:
    """Adds the figures that ecCodes lacks, and the sub-names where a table's names alone don't tell figures apart."""
    ambiguous = len({row["EntryName_en"] for row in rows}) < len(rows)
    by_figure = defaultdict(list)
    for row in rows:
        by_figure[int(row["CodeFigure"])].append(row)
    for figure, entries in by_figure.items():
        if len(entries) > 1 or figure not in figures:  # another element says which of several meanings applies
            figures[figure] = ", or: ".join(row["EntryName_en"].upper() for row in entries)
        details = [text for text in (entries[0]["EntryName_sub1_en"], entries[0]["EntryName_sub2_en"]) if text]
        if details and code in CHANNEL_TABLES:
            figures[figure] += f"; {details[0]} um"
        elif ambiguous:
            figures[figure] = "; ".join([figures[figure], *map(str.upper, details)])
