#!/usr/bin/env python3
"""Bring codes.tsv, parameters.tsv and surfaces.tsv up to date from ecCodes, WMO's CSV release and GDAL.

A name that is in those files stays, because users' scripts hold it. SUPERSEDED lists the exceptions.
"""
import argparse
import csv
import re
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

CREDIT = ("# Facts from WMO's Manual on Codes and from the local tables of several centres, by way of ECMWF's ecCodes\n"
          "# (Apache-2.0), WMO's CSV release (MIT) and GDAL (MIT). Written by import_tables.py.\n")
# Named in metadata: discipline, section 1, derived forecasts, probabilities, statistics, constituents and sources.
DESCRIPTIVE_TABLES = ["0.0", "1.2", "1.3", "1.4", "4.7", "4.9", "4.10", "4.230", "4.238"]
# The centres whose local entries ecCodes has, by its names for them.
CENTRES = {"kwbc": "7", "egrr": "74", "edzw": "78", "cnmc": "80", "eswi": "82", "efkl": "86", "ekmi": "94",
           "ecmf": "98"}
NCEP = CENTRES["kwbc"]
ANY = "any"
FIRST_LOCAL = 192
MISSING = 255


class Parameter(NamedTuple):
    element: str
    name: str
    unit: str
    code_table: str = ""
    celsius: str = ""


class Sources(NamedTuple):
    eccodes: Path
    wmo: Path
    gdal: Path

    @property
    def master(self) -> Path:
        """ecCodes' newest version of WMO's tables, to which WMO only adds."""
        versions = [path for path in (self.eccodes / "grib2/tables").iterdir() if path.name.isdigit()]
        return max(versions, key=lambda path: int(path.name))

    def local(self, centre: str) -> Path:
        return self.eccodes / "grib2/tables/local" / centre / "1"

    def concepts(self, centre: str, concept: str) -> Path:
        return self.eccodes / f"grib2/localConcepts/{centre}/{concept}.def"


Key = tuple[str, str, int, int, int]  # centre, subcentre, discipline, category, number


# Slips in GDAL's local tables, by the short name that they have there.
CORRECTIONS = {
    "MAXUVV": Parameter("MAXUVV", "Hourly Maximum of Upward Vertical Velocity in the lowest 400hPa", "m/s"),
    "MergedRhoHV,5-min": Parameter("MergedRhoHV", "Merged correlation coefficient", ""),
    "MergedZdr,5-min": Parameter("MergedZdr", "Merged differential reflectivity", "dB"),
}


# Parameters whose earlier name or unit said something else than WMO's tables do.
SUPERSEDED = {(0, 20, 112), (10, 4, 38), (10, 4, 39)}


def is_entry(text: str) -> bool:
    return not re.match(r"Reserved|Missing( value)?$|DUMMY|Dummy|Experimental product|unknown$", text)


def eccodes_rows(path: Path) -> Iterator[tuple[int, str]]:
    for line in path.read_text(encoding="utf-8", errors="replace").split("\n") if path.exists() else []:
        match = re.match(r"(\d+)\s+\S+\s+(.*\S)", line)
        if match and not match[2].startswith("Reserved"):
            yield int(match[1]), " ".join(match[2].split())


def eccodes_concepts(path: Path, *wanted: str) -> dict[tuple[int, ...], str]:
    """The values that a concept file gives to the `wanted` keys alone, where it gives only one."""
    found: dict[tuple[int, ...], set[str]] = {}
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    for value, body in re.findall(r"^'(.*)' *= *{([^}]*)}", text, re.MULTILINE):
        keys = dict(re.findall(r"(\w+) *= *(\S+) *;", body))
        if keys.keys() - {"localTablesVersion", "is_chemical", "is_aerosol"} == set(wanted):
            found.setdefault(tuple(int(keys[key]) for key in wanted), set()).add(" ".join(value.split()))
    return {figures: values.pop() for figures, values in found.items() if len(values) == 1}


def wmo_rows(path: Path) -> Iterator[tuple[int, str, str]]:
    """Figure, meaning and unit."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            figure = row.get("CodeFlag") or row.get("CodeFigure") or ""
            meaning = " ".join(row.get(column, "")
                               for column in ("MeaningParameterDescription_en", "Meaning_en", "ChemicalFormula"))
            if figure.isdigit() and is_entry(meaning.strip()):
                yield int(figure), " ".join(meaning.split()), " ".join(row.get("UnitComments_en", "").split())


def wmo_table(wmo: Path, table: str) -> Iterator[tuple[int, str, str]]:
    name = f"GRIB2/GRIB2_CodeFlag_{table.replace('.', '_')}_CodeTable_en.csv"
    path = wmo / ("CCT/C14.csv" if table == "4.230" else name)
    return wmo_rows(path) if path.exists() else iter([])


def present_rows(path: Path, columns: int) -> Iterator[list[str]]:
    for line in path.read_text(encoding="utf-8").split("\n"):
        if line and not line.startswith("#"):
            yield (line.split("\t") + [""] * columns)[:columns]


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


def named(name: str, unit: str, element: str = "") -> Parameter:
    coded = re.fullmatch(r"\(?(?:see )?code table 4\.(\d+)\)?", unit, re.IGNORECASE)
    return Parameter(element, name, f"Code table 4.{coded[1]}" if coded else unit, coded[1] if coded else "")


def table_parameters(folder: Path, centre: str) -> dict[Key, Parameter]:
    return {(centre, ANY, int(path.name.split(".")[2]), int(path.name.split(".")[3]), number): named(*split_unit(text))
            for path in folder.glob("4.2.*.*.table") for number, text in eccodes_rows(path) if is_entry(text)}


def wmo_parameters(sources: Sources) -> dict[Key, Parameter]:
    """Names and units come from ecCodes, or else from WMO or GDAL; short names come from GDAL."""
    found: dict[Key, Parameter] = {}
    for path in sources.gdal.glob("grib2_table_4_2_[0-9]*.csv"):
        discipline, category = map(int, path.stem.split("_")[-2:])
        for row in gdal_rows(path):
            found[ANY, ANY, discipline, category, int(row["subcat"])] = from_gdal(row)
    published: dict[Key, Parameter] = {}
    for path in sources.wmo.glob("GRIB2/GRIB2_CodeFlag_4_2_*"):
        discipline, category = map(int, path.name.split("_")[4:6])
        for number, name, unit in wmo_rows(path):
            published[ANY, ANY, discipline, category, number] = named(name, unit)
    for key, entry in {**published, **table_parameters(sources.master, ANY)}.items():
        known = found.get(key, entry)
        found[key] = entry._replace(element=known.element, celsius=known.celsius)
    return {key: value for key, value in found.items() if max(key[2:]) < FIRST_LOCAL}


def with_true_unit(entry: Parameter) -> Parameter:
    """In a unit's place, local tables also have remarks, and the unit of a probability's threshold."""
    if re.search("[:,=]|without|divided|table", entry.unit) and not entry.code_table:
        return entry._replace(name=f"{entry.name} ({entry.unit})", unit="")
    is_of_threshold = entry.name.lower().startswith("prob") and entry.unit not in ("%", "Numeric", "(0 - 1)")
    return entry._replace(unit="") if is_of_threshold or entry.unit == "unknown" else entry


def local_parameters(sources: Sources) -> dict[Key, Parameter]:
    found: dict[Key, Parameter] = {}
    for folder, centre in CENTRES.items():
        names, units, elements = (
            eccodes_concepts(sources.concepts(folder, concept), "discipline", "parameterCategory", "parameterNumber")
            for concept in ("name", "units", "shortName"))
        entries = {(centre, ANY, key[0], key[1], key[2]): named(name, units[key].replace("**", "").strip("~"))
                   for key, name in names.items() if is_entry(name) and key in units}
        entries.update(table_parameters(sources.local(folder), centre))
        for key, entry in entries.items():
            element = elements.get(key[2:], "")
            found[key] = with_true_unit(entry)._replace(element=element if re.fullmatch(r"[\w.-]+", element) else "")
    for scope in gdal_rows(sources.gdal / "grib2_table_4_2_local_index.csv"):
        for row in gdal_rows(sources.gdal / scope["filename"]):
            figures = int(row["prod"]), int(row["cat"]), int(row["subcat"])
            found[(scope["center_code"], scope["subcenter_code"] or ANY, *figures)] = from_gdal(row)
    return {key: value for key, value in found.items() if max(key[2:]) >= FIRST_LOCAL and MISSING not in key[2:]}


def read_parameters(sources: Sources, present: Path) -> dict[Key, Parameter]:
    found = {**wmo_parameters(sources), **local_parameters(sources)}
    for row in present_rows(present, 10):
        key, old = (row[3], row[4], int(row[0]), int(row[1]), int(row[2])), Parameter(*row[5:])
        found[key] = found[key]._replace(element=old.element) if key[2:] in SUPERSEDED else old
    return found


def read_surfaces(sources: Sources, present: Path) -> list[tuple[object, ...]]:
    found: dict[tuple[int, str], tuple[str, ...]] = {}
    folders = {ANY: sources.master, **{number: sources.local(name) for name, number in CENTRES.items()}}
    for centre, folder in folders.items():
        for code, text in eccodes_rows(folder / "4.5.table"):
            if (code >= FIRST_LOCAL) == (centre != ANY):
                found[code, centre] = ("", *split_surface(text))
    for code, name, unit in wmo_table(sources.wmo, "4.5"):
        found[code, ANY] = "", name, unit.strip("-")
    for row in gdal_rows(sources.gdal / "grib2_table_4_5.csv"):
        code = int(row["code"])
        found[code, ANY if code < FIRST_LOCAL else NCEP] = row["short_name"], row["name"], row["unit"].strip("-")
    for code_text, abbreviation, name, unit, centre in present_rows(present, 5):
        found[int(code_text), centre or ANY] = abbreviation, name, unit
    return [(code, *texts, "" if centre == ANY else centre)
            for (code, centre), texts in sorted(found.items()) if code != MISSING]


def split_surface(text: str) -> tuple[str, str]:
    """Local tables also put remarks in brackets, and may repeat the abbreviation."""
    name, unit = split_unit(text)
    is_unit = unit in ("Numeric", "degree") or not re.search("[A-Za-z]{4}", unit)
    name = re.sub(r"^(\w+) \1$|^[a-z]+[A-Z]\w* (?=[A-Z])", r"\1", name if is_unit else text)
    return name, unit.strip("-") if is_unit else ""


def read_codes(sources: Sources, tables: set[str], present: Path) -> list[tuple[object, ...]]:
    found: dict[tuple[str, int, str], str] = {}
    for table in tables:
        found.update({(table, figure, ANY): meaning for figure, meaning, _ in wmo_table(sources.wmo, table)})
        found.update({(table, figure, ANY): text for figure, text in eccodes_rows(sources.master / f"{table}.table")})
    for folder, centre in CENTRES.items():
        names = eccodes_concepts(sources.concepts(folder, "chemName"), "constituentType")
        local = {key[0]: name for key, name in names.items()}
        for table in ("4.230", "4.233"):  # WMO has made the two one
            local.update(eccodes_rows(sources.local(folder) / f"{table}.table"))
        found.update({("4.230", figure, centre): name for figure, name in local.items()
                      if ("4.230", figure, ANY) not in found})
    found.update({(row[0], int(row[1]), row[3] or ANY): row[2] for row in present_rows(present, 4)})
    keys = sorted(found, key=lambda key: (list(map(int, key[0].split("."))), key[1:]))
    return [(table, figure, found[table, figure, centre], "" if centre == ANY else centre)
            for table, figure, centre in keys if figure < (0xffff if table == "4.230" else MISSING)]


def write(path: Path, heading: str, rows: Iterable[tuple[object, ...]]) -> None:
    lines = ("\t".join(map(str, row)).rstrip("\t") + "\n" for row in rows)
    path.write_text(CREDIT + "# " + heading.replace(" ", "\t") + "\n" + "".join(lines), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eccodes", type=Path, required=True, help="share/eccodes/definitions of ecCodes 2.48")
    parser.add_argument("--wmo", type=Path, required=True, help="a folder with WMO's releases GRIB2/ and CCT/")
    parser.add_argument("--gdal", type=Path, required=True, help="share/gdal of GDAL 3.12")
    parser.add_argument("--output", type=Path, default=Path(__file__).parent)
    args = parser.parse_args()
    sources, here = Sources(args.eccodes, args.wmo, args.gdal), Path(__file__).parent

    parameters = read_parameters(sources, here / "parameters.tsv")
    # Sorted as the look-up needs them: by figures, with the narrowest scope first.
    keys = sorted(parameters, key=lambda key: (key[2:], key[:2]))
    write(args.output / "parameters.tsv", "discipline category number centre subcentre " + " ".join(Parameter._fields),
          ((*key[2:], *key[:2], *parameters[key]) for key in keys))
    write(args.output / "surfaces.tsv", "type abbreviation name unit centre",
          read_surfaces(sources, here / "surfaces.tsv"))
    tables = {*DESCRIPTIVE_TABLES, *(f"4.{entry.code_table}" for entry in parameters.values() if entry.code_table)}
    write(args.output / "codes.tsv", "table figure meaning centre", read_codes(sources, tables, here / "codes.tsv"))


if __name__ == "__main__":
    main()
