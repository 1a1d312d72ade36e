#!/usr/bin/env python3
"""Write this folder's .tsv files from ecCodes' definitions, WMO's CSV releases and Debian's wreport-common."""
import argparse
import re
from collections import defaultdict
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple, TypeVar

import wmo_release
from spelling import element_key, element_kind, sentence, unit_name

T = TypeVar("T")
CREDIT = ("# Facts from WMO's Manual on Codes and from local tables of ECMWF, DWD, EUMETSAT, CMA and Meteo-France, by\n"
          "# way of WMO's CSV releases (MIT), ECMWF's ecCodes (Apache-2.0) and ARPA-SIMC's wreport.\n"
          "# Written by import_tables.py.\n")
SCOPE_HEADING = "centre\tsubcentre\tlocal\tmaster"
FIRST_COMPLETE_VERSION = 13  # WMO keeps it compatible with all before it
ANY_VERSION = "0-255"
EUMETSAT = "254"
METEO_FRANCE = "85"
# ecCodes' master and local version 0 are ECMWF's tables for BUFR editions 0 and 1. In the editions that we read, local
# version 0 means that there is no local table.
EARLY_VERSION = "0"
WREPORT_CREX_VERSIONS = "0-3"
# wreport has drafts of these. WMO's later CREX tables give them BUFR's members.
CREX_DRAFTS = {"302076", "302077", "306024", "310050", "316020"}
# Where WMO's CREX Table D differs from BUFR's and wreport lacks it: the operator, and the member it comes before.
CREX_OPERATORS = {"306019": ("201002", "004015")}
# Elements whose CREX unit or scale ecCodes has wrong in some old versions; WMO's newest holds for those too. Besides
# these, WMO did change the scales of 0 13 155, 0 14 017, 0 14 018 and 0 14 057, so those stay as each version has them.
CREX_MISPRINTS = (
    "006029",  # a wave number in metres
    "007003",  # version 16 lost the minus sign that those before and after it have
    "007065",  # six digits of pascals end 100 m under the surface
    "010087",  # six digits of millimetres end 1 km under the surface
    "012066",  # kelvin in version 15 alone
    "020088",  # millimetres, but WMO's releases 14 and 45 both have metres
    "021093", "021094",  # five digits for a number below 66 have three decimals
)
# Code tables that ecCodes has and WMO does not. Their figures stay figures.
NOT_WMO_TABLES = (
    "001032",  # each centre numbers its own applications; ecCodes has ECMWF's
    "002098",  # ecCodes has the table of 0 02 099 here
)


class Element(NamedTuple):
    kind: str
    key: str
    unit: str
    scale: str
    reference: str
    width: str
    crex_unit: str
    crex_scale: str
    crex_width: str
    name: str


Meanings = dict[tuple[str, str, str], dict[int, str]]  # by descriptor, centre and key


def lines(path: Path) -> list[str]:
    if not path.exists():
        return []
    data = path.read_bytes()
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return [line for line in text.split("\n") if line.strip() and not line.startswith("#")]


def make_element(key: str, name: str, unit: str, figures: list[str], crex_unit: str, crex: list[str]) -> Element:
    if not crex or not crex[-1].strip().isdigit() or crex_unit == "NA":
        crex_unit, crex = "", ["0", "0"]
    if element_kind(unit) != "number":
        crex = ["0", crex[1]]  # only numbers have a scale
    scale, reference, width, crex_scale, crex_width = (str(int(figure)) for figure in figures + crex)
    return Element(element_kind(unit), element_key(key), unit_name(unit), scale, reference, width,
                   unit_name(crex_unit), crex_scale, crex_width, sentence(name))


def read_elements(folder: Path) -> dict[str, Element]:
    rows = ([cell.strip() for cell in line.split("|")] + [""] * 3 for line in lines(folder / "element.table"))
    return {row[0]: make_element(row[1], row[3], row[4], row[5:8], row[8], row[9:11]) for row in rows}


def read_sequences(folder: Path) -> dict[str, str]:
    text = "\n".join(lines(folder / "sequence.def"))
    return {code: " ".join(re.findall(r"\d{6}", members))
            for code, members in re.findall(r'"(\d{6})"\s*=\s*\[(.*?)\]', text, re.S)}


def read_figures(path: Path) -> dict[int, str]:
    rows = (line.split(None, 2) for line in lines(path))
    return {int(row[0]): " ".join(row[2].split()) for row in rows if len(row) == 3 and row[0].isdigit()}


def is_placeholder(text: str) -> bool:
    pattern = (r"(PARAMETER=)?REA?SERVED|(ALL \d+ )?MISSING?( VALUE| DATA)?( \d+)?|SEE COMMON CODE TABLE.*"
               "|TO BE DEVELOPED")
    return re.fullmatch(pattern, text.upper()) is not None


def add_meanings(meanings: Meanings, folder: Path, elements: dict[str, Element], centre: str) -> None:
    for code, element in elements.items():
        if element.kind in ("code", "flag"):
            figures = read_figures(folder / "codetables" / f"{int(code)}.table")
            meanings[code, centre, element.key].update(
                {figure: text for figure, text in figures.items() if not is_placeholder(text)})


def mend_meanings(meanings: Meanings, elements: dict[str, Element], release: Path, eccodes: Path) -> None:
    for table in [table for table in meanings if table[0] in NOT_WMO_TABLES]:
        del meanings[table]
    for code, rows in wmo_release.code_rows(release).items():
        wmo_release.mend_meanings(code, rows, meanings[code, "wmo", elements[code].key])
    wmo_release.add_fall_rates(release, meanings["022067", "wmo", elements["022067"].key])
    centres = wmo_release.centres(release, "C11")
    centres |= {figure: name for figure, name in read_figures(eccodes / "common/c-11.table").items()
                if figure > max(centres) and not is_placeholder(name)}  # those since WMO's release
    for code, names in (("001031", centres), ("001033", wmo_release.centres(release, "C01")), ("001035", centres)):
        meanings[code, "wmo", elements[code].key] = names
    # Each centre numbers its own sub-centres (C-12), and ecCodes has them all in one list.
    meanings["001034", "wmo", elements["001034"].key] = {0: "NO SUB-CENTRE"}


def mend_crex_columns(by_version: dict[int, dict[str, Element]]) -> None:
    for code in CREX_MISPRINTS:
        right = by_version[max(by_version)][code]
        for elements in by_version.values():
            if code in elements and elements[code].crex_width == right.crex_width:
                elements[code] = elements[code]._replace(crex_unit=right.crex_unit, crex_scale=right.crex_scale)


def runs(by_version: dict[int, dict[str, T]], fill_gaps: bool) -> Iterator[tuple[str, str, T]]:
    """Each entry once for each run of versions in which it is the same."""
    versions = sorted(by_version)
    for code in sorted(set().union(*by_version.values())):
        found: list[tuple[int, int, T]] = []
        for index, version in enumerate(versions):
            if code not in by_version[version]:
                continue
            entry = by_version[version][code]
            first = (versions[index - 1] + 1 if index else 0) if fill_gaps else version
            if found and found[-1][1] == first - 1 and found[-1][2] == entry:
                first = found.pop()[0]
            found.append((first, version, entry))
        for first, last, entry in found:
            yield code, f"{first}-{last}", entry


def is_parted(one: int, other: int, gaps: list[int]) -> bool:
    return any(min(one, other) < gap < max(one, other) for gap in gaps)


def settle_names(by_version: dict[int, dict[str, Element]]) -> None:
    """Give an element one key and name in all versions, unless its descriptor was reused for something else.

    The key is the earliest from version 13 on, so that a later release never renames a column.
    """
    order = sorted(by_version, key=lambda version: (version < FIRST_COMPLETE_VERSION, version))
    for code in set().union(*by_version.values()):
        entries = [(version, by_version[version][code]) for version in order if code in by_version[version]]
        gaps = [version for version in by_version if code not in by_version[version]]
        for version, entry in entries:
            alike = [(number, other) for number, other in entries
                     if (other.kind, other.unit) == (entry.kind, entry.unit)
                     and (other.key == entry.key
                          or (other[3:6] == entry[3:6] and not is_parted(version, number, gaps)))]
            newest = max(alike)[1]
            by_version[version][code] = entry._replace(key=alike[0][1].key, name=newest.name)


def crex_descriptor(text: str) -> str:
    return text if text.isdigit() else f"{'BRCD'.index(text[0])}{text[1:]}"


def read_wreport_sequences(path: Path) -> dict[str, str]:
    sequences: dict[str, list[str]] = {}
    for line in lines(path):
        if line[1] in "3D":
            members = sequences[crex_descriptor(line[1:7])] = []
        members.append(crex_descriptor(line[11:17]))
    return {code: " ".join(members) for code, members in sequences.items()}


def crex_only_sequences(path: Path, bufr: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    """The sequences that are not BUFR's without its replication factors, each with the versions it holds for."""
    def substance(members: str) -> list[str]:
        return [code[0] + code[3:] if code[0] == "1" else code for code in members.split() if code[:4] != "0310"]

    for code, members in read_wreport_sequences(path).items():
        if substance(members) != substance(bufr.get(code, "")):
            yield code, WREPORT_CREX_VERSIONS if code in CREX_DRAFTS else ANY_VERSION, members
    for code, (operator, member) in CREX_OPERATORS.items():
        yield code, ANY_VERSION, bufr[code].replace(member, f"{operator} {member}")


def read_crex_elements(path: Path, known: dict[str, Element]) -> Iterator[tuple[str, Element]]:
    """The elements that early CREX has and BUFR lacks, or has with another width."""
    for line in lines(path):
        code, name, crex = line[1:7], line[8:72].strip(), line[143:].split()
        if code not in known:
            yield code, make_element(name.lower(), name, line[73:97].strip(), line[97:118].split(),
                                     line[119:142].strip(), crex)
        elif crex and crex != [known[code].crex_scale, known[code].crex_width]:
            yield code, known[code]._replace(crex_scale=crex[0], crex_width=crex[1])


def meteo_france_rows(wreport: Path, master: dict[str, Element], master_sequences: dict[str, str],
                      ecmwf: dict[str, Element]) -> tuple[dict[str, Element], dict[str, str]]:
    """What Meteo-France's table for master version 14 adds to it. Most is ECMWF's, and keeps ECMWF's keys."""
    elements = {}
    for line in lines(wreport / "B0000000000085014001.txt"):
        code, name = line[1:7], line[8:72].strip()
        entry = make_element(name.lower(), name, line[73:97].strip(), line[97:118].split(), "", [])
        if code not in master:
            elements[code] = ecmwf[code] if code in ecmwf and ecmwf[code][3:6] == entry[3:6] else entry
    sequences = read_wreport_sequences(wreport / "D0000000000085014001.txt")
    return elements, {code: members for code, members in sequences.items() if code not in master_sequences}


def repeats_its_centre(folder: Path) -> bool:
    """Whether a sub-centre's folder is a link to its centre's, or a copy of it."""
    return folder.name != "0" and all(lines(folder / name) == lines(folder.with_name("0") / name)
                                      for name in ("element.table", "sequence.def"))


def local_folders(root: Path) -> dict[tuple[str, str, str], dict[int, Path]]:
    """By centre, subcentre and master versions, the folder of each local version."""
    found: dict[tuple[str, str, str], dict[int, Path]] = defaultdict(dict)
    for folder in sorted(root.glob("*/*/*")):
        version, centre, subcentre = folder.parts[-3:]
        if version != EARLY_VERSION and not repeats_its_centre(folder):
            master, _, local = version.rpartition("-")
            # EUMETSAT gave the same local version other meanings under master version 19.
            masters = [f"{master}-{master}"] if master else ["0-18", "20-255"] if centre == EUMETSAT else [ANY_VERSION]
            for versions in masters:
                found[centre, subcentre, versions][int(local)] = folder
    return found


def write(path: Path, heading: str, rows: Iterable[Iterable[str]]) -> None:
    path.write_text(f"{CREDIT}# {heading}\n" + "".join("\t".join(row) + "\n" for row in rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eccodes", type=Path, required=True, help="share/eccodes/definitions of ecCodes 2.48")
    parser.add_argument("--wmo", type=Path, required=True, help="a folder with WMO's releases BUFR4/ and CCT/")
    parser.add_argument("--wreport", type=Path, default=Path("/usr/share/wreport"))
    parser.add_argument("--output", type=Path, default=Path(__file__).parent)
    args = parser.parse_args()

    root = args.eccodes / "bufr/tables/0"
    folders = dict(sorted((int(path.name), path) for path in (root / "wmo").iterdir()
                          if not path.is_symlink() and path.name != EARLY_VERSION))
    master = {version: read_elements(folder) for version, folder in folders.items()}
    settle_names(master)
    mend_crex_columns(master)
    elements = [(code, "wmo", "0", ANY_VERSION, span, *entry) for code, span, entry in runs(master, True)]
    sequences = [(code, "wmo", "0", ANY_VERSION, span, entry)
                 for code, span, entry in runs({v: read_sequences(folder) for v, folder in folders.items()}, True)]
    meanings: Meanings = defaultdict(dict)
    for version, folder in folders.items():
        add_meanings(meanings, folder, master[version], "wmo")
    mend_meanings(meanings, master[max(master)], args.wmo, args.eccodes)

    known = {code: entry for version in master.values() for code, entry in version.items()}
    known |= master[FIRST_COMPLETE_VERSION]
    for (centre, subcentre, masters), versions in local_folders(root / "local").items():
        local = {version: read_elements(folder) for version, folder in versions.items()}
        elements += [(code, centre, subcentre, span, masters, *entry) for code, span, entry in runs(local, False)]
        sequences += [(code, centre, subcentre, span, masters, entry) for code, span, entry
                      in runs({version: read_sequences(folder) for version, folder in versions.items()}, False)]
        for version, folder in sorted(versions.items()):
            add_meanings(meanings, folder, local[version], centre)

    ecmwf = read_elements(root / "local/1/98/0")
    french, french_sequences = meteo_france_rows(args.wreport, master[14], read_sequences(folders[14]), ecmwf)
    scope = (METEO_FRANCE, "0", "0-1", "14-14")  # wreport has the same table as local versions 0 and 1
    elements += [(code, *scope, *entry) for code, entry in french.items()]
    sequences += [(code, *scope, members) for code, members in french_sequences.items()]

    for code, entry in read_crex_elements(args.wreport / "B000103.txt", known):
        if code in ecmwf and code not in known:
            entry = entry._replace(key=ecmwf[code].key, unit=ecmwf[code].unit, crex_unit=ecmwf[code].unit)
        elements.append((code, "crex", "0", ANY_VERSION, f"0-{FIRST_COMPLETE_VERSION}", *entry))
    newest = read_sequences(folders[max(folders)])
    sequences += [(code, "crex", "0", ANY_VERSION, span, entry)
                  for code, span, entry in crex_only_sequences(args.wreport / "D000103.txt", newest)]

    write(args.output / "elements.tsv", f"descriptor\t{SCOPE_HEADING}\t" + "\t".join(Element._fields), sorted(elements))
    write(args.output / "sequences.tsv", f"descriptor\t{SCOPE_HEADING}\tmembers", sorted(sequences))
    write(args.output / "meanings.tsv", "descriptor\tcentre\tkey, then a line for each figure or bit",
          (row for table, figures in sorted(meanings.items()) if figures
           for row in [table, *(("", str(figure), text) for figure, text in sorted(figures.items()))]))
    write(args.output / "subcategories.tsv", "category\tsubcategory\tname", wmo_release.subcategories(args.wmo))


if __name__ == "__main__":
    main()
