#!/usr/bin/env python3
"""Write this folder's .tsv files from Debian's libeccodes-data and gdal-data."""
import argparse
import csv
import re
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

CREDIT = ("# Facts from WMO's Manual on Codes and from local tables of NOAA and ECCC, by way of ECMWF's ecCodes\n"
          "# (Apache-2.0) and GDAL (MIT). Written by import_tables.py.\n")
# Named in metadata: discipline, section 1, derived forecasts, probabilities and statistics.
DESCRIPTIVE_TABLES = ["0.0", "1.2", "1.3", "1.4", "4.7", "4.9", "4.10"]
ANY = "any"
FIRST_LOCAL = 192
MISSING = 255


class Parameter(NamedTuple):
    element: str
    name: str
    unit: str
    code_table: str = ""
    celsius: str = ""


Key = tuple[str, str, int, int, int]  # centre, subcentre, discipline, category, number


# Slips in GDAL's local tables, by the short name that they have there.
CORRECTIONS = {
    "MAXUVV": Parameter("MAXUVV", "Hourly Maximum of Upward Vertical Velocity in the lowest 400hPa", "m/s"),
    "MergedRhoHV,5-min": Parameter("MergedRhoHV", "Merged correlation coefficient", ""),
    "MergedZdr,5-min": Parameter("MergedZdr", "Merged differential reflectivity", "dB"),
}


def eccodes_rows(path: Path) -> Iterator[tuple[int, str]]:
    for line in path.read_text(encoding="utf-8").split("\n"):
        match = re.match(r"(\d+)\s+\S+\s+(.*\S)", line)
        if match and not match[2].startswith("Reserved"):
            yield int(match[1]), " ".join(match[2].split())


def gdal_rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if not row.get("name", "").startswith(("#", "Reserved", "Missing")):
                yield {key: " ".join(value.split()) for key, value in row.items() if key and value is not None}


def split_unit(text: str) -> tuple[str, str]:
    """'Name (unit)' as its two parts. The unit may hold brackets itself."""
    depth = 0
    if text.endswith(")"):
        for at in reversed(range(len(text))):
            depth += {")": 1, "(": -1}.get(text[at], 0)
            if depth == 0:
                return text[:at].strip(), text[at + 1:-1].strip()
    return text, ""


def from_gdal(row: dict[str, str]) -> Parameter:
    if row["short_name"] in CORRECTIONS:
        return CORRECTIONS[row["short_name"]]
    unit = "" if row["unit"] in ("-", "0") or "=" in row["unit"] else row["unit"]  # some spell out a code table
    if unit.count("(") != unit.count(")"):
        unit = re.sub("[()]", "", unit)
    return Parameter(row["short_name"], row["name"], unit, celsius="yes" if row.get("unit_conv") == "UC_K2F" else "")


def read_parameters(eccodes: Path, gdal: Path) -> dict[Key, Parameter]:
    """WMO's names and units come from ecCodes; short names and local parameters from GDAL."""
    found: dict[Key, Parameter] = {}
    for path in gdal.glob("grib2_table_4_2_[0-9]*.csv"):
        discipline, category = map(int, path.stem.split("_")[-2:])
        for row in gdal_rows(path):
            found[ANY, ANY, discipline, category, int(row["subcat"])] = from_gdal(row)
    for path in eccodes.glob("4.2.*.*.table"):
        discipline, category = map(int, path.name.split(".")[2:4])
        for number, text in eccodes_rows(path):
            name, unit = split_unit(text)
            coded = re.fullmatch(r"code table 4\.(\d+)", unit, re.IGNORECASE)
            key = ANY, ANY, discipline, category, number
            found[key] = found.get(key, Parameter("", "", ""))._replace(
                name=name, unit=unit, code_table=coded[1] if coded else "")
    found = {key: value for key, value in found.items() if max(key[2:]) < FIRST_LOCAL}
    for scope in gdal_rows(gdal / "grib2_table_4_2_local_index.csv"):
        for row in gdal_rows(gdal / scope["filename"]):
            figures = int(row["prod"]), int(row["cat"]), int(row["subcat"])
            if max(figures) >= FIRST_LOCAL:
                found[(scope["center_code"], scope["subcenter_code"] or ANY, *figures)] = from_gdal(row)
    return found


def read_surfaces(eccodes: Path, gdal: Path) -> list[tuple[object, ...]]:
    """The local types, from 192, are NCEP's."""
    found = {int(row["code"]): (row["short_name"], row["name"], row["unit"].strip("-"))
             for row in gdal_rows(gdal / "grib2_table_4_5.csv")}
    for code, text in eccodes_rows(eccodes / "4.5.table"):
        found.setdefault(code, ("", *split_unit(text)))
    return [(code, *texts) for code, texts in sorted(found.items()) if code != MISSING]


def write(path: Path, heading: str, rows: Iterable[tuple[object, ...]]) -> None:
    lines = ("\t".join(map(str, row)).rstrip("\t") + "\n" for row in rows)
    path.write_text(CREDIT + "# " + heading.replace(" ", "\t") + "\n" + "".join(lines), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eccodes", type=Path, default=Path("/usr/share/eccodes/definitions"))
    parser.add_argument("--gdal", type=Path, default=Path("/usr/share/gdal"))
    parser.add_argument("--output", type=Path, default=Path(__file__).parent)
    args = parser.parse_args()
    versions = [path for path in (args.eccodes / "grib2/tables").iterdir() if path.name.isdigit()]
    newest = max(versions, key=lambda path: int(path.name))  # WMO only adds to GRIB2's tables

    parameters = read_parameters(newest, args.gdal)
    # Sorted as the look-up needs them: by figures, with the narrowest scope first.
    keys = sorted(parameters, key=lambda key: (key[2:], key[:2]))
    write(args.output / "parameters.tsv", "discipline category number centre subcentre " + " ".join(Parameter._fields),
          ((*key[2:], *key[:2], *parameters[key]) for key in keys))
    write(args.output / "surfaces.tsv", "type abbreviation name unit", read_surfaces(newest, args.gdal))
    tables = {*DESCRIPTIVE_TABLES, *(f"4.{entry.code_table}" for entry in parameters.values() if entry.code_table)}
    write(args.output / "codes.tsv", "table figure meaning",
          ((table, figure, meaning) for table in sorted(tables, key=lambda name: list(map(int, name.split("."))))
           for figure, meaning in eccodes_rows(newest / f"{table}.table") if figure < MISSING))


if __name__ == "__main__":
    main()
