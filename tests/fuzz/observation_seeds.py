#!/usr/bin/python3
"""Write made-up seeds for the scanner's, BUFR's and CREX's fuzzers into the folders scanner, bufr and crex."""
import argparse
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS))
from fuzz.grib2_seeds import seeds as grib2_seeds  # noqa: E402
from support import bufr, crex  # noqa: E402
from support.operator_cases import COMPRESSED, PLAIN  # noqa: E402
from support.products import SEQUENCES  # noqa: E402


def messages():
    yield from (bufr.message(descriptors, fields) for descriptors, fields, _ in PLAIN.values())
    for descriptors, fields, subsets in COMPRESSED.values():
        yield bufr.message(descriptors, fields, subsets=len(subsets), compressed=True)
    for name in ("sigmet", "temp", "synop"):
        yield from (b"BUFR" + part for part in (TESTS / f"samples/{name}.bufr").read_bytes().split(b"BUFR")[1:])


def unwrapped(message):
    """A message of edition 4 with no section 2, as bufr_fuzz takes it."""
    description = 8 + int.from_bytes(message[8:11], "big")
    data = description + int.from_bytes(message[description:description + 3], "big")
    count = (data - description - 7) // 2
    return bytes([message[description + 6] & 0x40, message[description + 5], message[21], count]) \
        + message[description + 7:description + 7 + 2 * count] + message[data + 4:-4]


def crex_seeds():
    yield (TESTS / "samples/trackob.crex").read_bytes()
    yield from (crex.message(descriptors, values, **options) for descriptors, values, options, _ in crex.CASES.values())


def bufr_seeds():
    yield from map(unwrapped, messages())
    yield from (unwrapped(bufr.message([sequence], [b"\1" * 40])) for sequence in SEQUENCES)
    yield unwrapped(bufr.message([4004, 4015, 5002, 6002, 5012, 102000, 31001, 6012, 4086], [b"\1" * 40]))
    yield bufr.carried_table() + bufr.message([363001], [(1234, 12)], edition=3)


def scanner_seeds():
    parts = [next(messages()), next(crex_seeds()), next(grib2_seeds()), bufr.message([1001], [(1, 7)], edition=2)]
    yield from parts
    yield b"".join(bufr.bulletin("ISMN01 ZZZZ 101200 CCA", part) for part in parts)
    yield b"".join(part[:30] + part for part in parts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    root = parser.parse_args().folder
    for target, seeds in {"scanner": scanner_seeds, "bufr": bufr_seeds, "crex": crex_seeds}.items():
        (root / target).mkdir(parents=True, exist_ok=True)
        for index, seed in enumerate(seeds()):
            (root / target / f"{index:03}").write_bytes(seed)
