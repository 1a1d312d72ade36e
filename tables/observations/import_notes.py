#!/usr/bin/env python3
"""Write template_notes.tsv from Table D of WMO's CSV release of BUFR4."""
import argparse
import csv
import re
from collections import Counter
from pathlib import Path
from typing import Iterator

HEADING = """\
# What WMO's Table D fixes about the members of its sequences, for the aliases of numbered columns. Facts from
# WMO's CSV release (MIT). Written by import_notes.py.
# A qualifier's note holds until that qualifier comes again. One with no member is for the whole sequence.
# sequence\tmember, from 1\tqualifier\tnote
"""
QUALIFIERS = {"008003", "008005", "008011", "008021", "008023", "008039", "008041", "008060", "008072", "008091",
              "008092"}
FIGURE = re.compile(r"^(=|Set to)\s*\d+,?( means)?\s*|^Pixel type: ")
NOT_FIXED = re.compile(r"[=;|]|\bor\b|missing|cancel|value for|type of", re.IGNORECASE)
# Table D uses this figure only for the error of the value before.
REWORDED = {"root-mean-square": "root-mean-square error"}


def note_of(description: str) -> str:
    text = FIGURE.sub("", " ".join(description.split())).removesuffix(" value")
    if NOT_FIXED.search(text):
        return ""
    text = re.sub(r" \(.*\)", "", text.lower())
    return REWORDED.get(text, text)


def notes(folder: Path) -> Iterator[tuple[str, str, str, str]]:
    members: Counter[str] = Counter()
    for path in sorted(folder.glob("BUFR_TableD_en_*.csv")):
        for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines(True)):
            sequence, title = row["FXY1"], row["Title_en"].lower()
            members[sequence] += 1
            if members[sequence] == 1 and title.lstrip("(").startswith("monthly normals"):
                yield sequence, "", "", "normal"
            if row["FXY2"] in QUALIFIERS and (note := note_of(row["ElementDescription_en"])):
                yield sequence, str(members[sequence]), row["FXY2"], note


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the release's folder, which holds BUFR_TableD_en_*.csv")
    rows = list(notes(parser.parse_args().folder))
    if not rows:
        raise SystemExit("the folder has no Table D")
    text = HEADING + "".join("\t".join(row) + "\n" for row in rows)
    Path(__file__).with_name("template_notes.tsv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
