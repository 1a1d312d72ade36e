#!/usr/bin/env python3
"""Turn this folder's .tsv files into the arrays that lookup.cpp includes.

usage: compile_tables.py OUTPUT.inc

A row's texts are one offset into a pool, so that the arrays need no relocation when the plugin is loaded.
"""
import sys
from pathlib import Path


def rows(name: str, columns: int) -> list[list[str]]:
    lines = (Path(__file__).parent / name).read_text(encoding="utf-8").split("\n")
    return [(line.split("\t") + [""] * columns)[:columns] for line in lines if line and not line.startswith("#")]


def main() -> None:
    pool = bytearray()

    def texts(*parts: str) -> int:
        offset = len(pool)
        pool.extend("".join(part + "\0" for part in parts).encode())
        return offset

    def scope(figure: str) -> str:
        return "kAny" if figure in ("any", "") else figure

    # The look-up needs them by figures, with the narrowest scope first.
    parameters = sorted(rows("parameters.tsv", 10) + rows("local_parameters.tsv", 10),
                        key=lambda r: ([int(figure) for figure in r[:3]], r[3:5]))
    arrays = {
        "ParameterRow kParameters": [
            f"{{{r[0]}, {r[1]}, {r[2]}}}, {scope(r[3])}, {scope(r[4])}, {r[8] or 0}, {str(bool(r[9])).lower()}, "
            f"{texts(*r[5:8])}" for r in parameters],
        "SurfaceRow kSurfaces": [f"{r[0]}, {scope(r[4])}, {texts(*r[1:4])}" for r in rows("surfaces.tsv", 5)],
        "CodeRow kCodes": [f"{{{r[0].replace('.', ', ')}, {r[1]}}}, {scope(r[3])}, {texts(r[2])}"
                           for r in rows("codes.tsv", 4)],
        "NoDataRow kNoData": [", ".join(r) for r in rows("no_data.tsv", 7)],
    }
    escaped = (chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}" for byte in pool)
    source = 'constexpr char kTexts[] = "' + "".join(escaped).replace("\\000", '\\000"\n"') + '";\n'
    for declaration, entries in arrays.items():
        source += f"constexpr {declaration}[] = {{\n" + "".join(f"{{{entry}}},\n" for entry in entries) + "};\n"
    Path(sys.argv[1]).write_text(source, encoding="ascii")


if __name__ == "__main__":
    main()
