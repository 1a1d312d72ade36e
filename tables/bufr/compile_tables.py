#!/usr/bin/env python3
"""Turn this folder's .tsv files into the arrays of tables/compiled_data.h.

usage: compile_tables.py OUTPUT.cpp

Texts are offsets into one pool, so that the arrays need no relocation when the plugin is loaded.
"""
import sys
from pathlib import Path

CENTRES = {"wmo": "kWmo", "crex": "kCrexOnly"}


class Pool:
    def __init__(self) -> None:
        self.offsets: dict[bytes, int] = {}
        self.size = 0

    def add(self, text: str) -> int:
        data = text.encode()
        if data not in self.offsets:
            self.offsets[data] = self.size
            self.size += len(data) + 1
        return self.offsets[data]

    def literal(self) -> str:
        def escape(byte: int) -> str:
            return chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}"
        return "\n".join('"' + "".join(map(escape, data + b"\0")) + '"' for data in self.offsets)


def rows(name: str) -> list[list[str]]:
    text = (Path(__file__).parent / name).read_text(encoding="utf-8")
    return [line.split("\t") for line in text.split("\n") if line and not line.startswith("#")]


def scope(row: list[str]) -> str:
    return "{" + ", ".join([CENTRES.get(row[1], row[1]), row[2], *row[3].split("-"), *row[4].split("-")]) + "}"


def array(kind: str, name: str, entries: list[str]) -> str:
    body = ",\n".join(entries)
    return (f"constexpr {kind} k_{name}[] = {{\n{body}}};\n"
            f"std::span<const {kind}> {name}() {{ return k_{name}; }}\n")


def main() -> None:
    pool = Pool()
    element_rows = rows("elements.tsv")
    finest: dict[tuple[str, str, str], int] = {}
    for row in element_rows:
        finest[row[0], row[1], row[6]] = max(int(row[8]), finest.get((row[0], row[1], row[6]), -128))
    elements = []
    for row in element_rows:
        kind, key, unit, scale, reference, width, crex_unit, crex_scale, crex_width, name = row[5:]
        texts = ", ".join(str(pool.add(text)) for text in (key, name, unit, crex_unit))
        elements.append(f"{{Descriptor({int(row[0])}), {scope(row)}, {texts}, {reference}, {width}, {crex_width}, "
                        f"{scale}, {crex_scale}, {finest[row[0], row[1], key]}, ElementKind::{kind}}}")

    sequences: list[str] = []
    members: list[str] = []
    for row in rows("sequences.tsv"):
        sequences.append(f"{{Descriptor({int(row[0])}), {scope(row)}, {len(members)}, {len(row[5].split())}}}")
        members += [f"Descriptor({int(code)})" for code in row[5].split()]

    starts: list[tuple[list[str], int]] = []
    meanings: list[str] = []
    for row in rows("meanings.tsv"):
        if row[0]:
            starts.append((row, len(meanings)))
        else:
            meanings.append(f"{{{row[1]}, {pool.add(row[2])}}}")
    ends = [start for _, start in starts[1:]] + [len(meanings)]
    code_tables = [f"{{Descriptor({int(row[0])}), {CENTRES.get(row[1], row[1])}, {pool.add(row[2])}, {start}, "
                   f"{end - start}}}" for (row, start), end in zip(starts, ends)]

    subcategories = [f"{{{row[0]}, {row[1]}, {pool.add(row[2])}}}" for row in rows("subcategories.tsv")]

    newest = max(int(row[4].split("-")[1]) for row in element_rows if row[1] == "wmo")
    Path(sys.argv[1]).write_text(
        '#include "tables/compiled_data.h"\nnamespace metcodes::tables::compiled {\n'
        f"constexpr char k_pool[] =\n{pool.literal()};\n"
        "std::string_view text(std::uint32_t offset) { return k_pool + offset; }\n"
        f"int newest_version() {{ return {newest}; }}\n"
        + array("ElementRow", "elements", elements) + array("SequenceRow", "sequences", sequences)
        + array("Descriptor", "members", members) + array("CodeTableRow", "code_tables", code_tables)
        + array("MeaningRow", "meanings", meanings) + array("SubcategoryRow", "subcategories", subcategories) + "}\n")


if __name__ == "__main__":
    main()
