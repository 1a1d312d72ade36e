#!/usr/bin/python3
"""Write small made-up GRIB2 messages into a folder: one for each packing, grid and kind of product template."""
import argparse
import struct
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support import grib2 as g  # noqa: E402

SIZE = (9, 7)


def grids():
    start = g.angles(40, 250) + g.octets(8)
    lengths = g.numbers(5e7, 5e7)
    yield from (g.lat_lon(SIZE, (30, 0), steps=(40, 10), scanning=mode) for mode in (0, 16, 32))
    yield g.lat_lon(SIZE, template=1, more=g.angles(-40, 10, 0))
    yield g.lat_lon((None, 3), (60, 0), (-60, 315), (None, 1e-6), template=40, points=16, listed=(2, 1, [4, 8, 4]))
    yield g.lat_lon((None, 3), (60, 0), (40, 30), (None, 10), points=9, listed=(1, 2, [2, 3, 4]))
    yield g.lat_lon((2, 3), (60, 0), (30, 1), (1, None), listed=(4, 3, [60e6, 50e6, 30e6]))
    yield g.grid(10, SIZE, start + g.angles(20, 0, 0) + g.octets(64) + g.angles(0) + lengths, g.earth(1, (0, 6371200)))
    yield g.grid(12, SIZE, start + struct.pack(">f", 0.9996) + g.numbers(0, 0) + g.octets(64)
                 + g.numbers(1e5, 1e5, 0, 0, 8e5, 6e5), g.earth(9))
    yield g.grid(20, SIZE, start + g.angles(60, 255) + g.numbers(2e9, 2e9) + g.octets(0, 64))
    for template in (30, 31):
        yield g.grid(template, SIZE, start + g.angles(35, 260) + lengths + g.octets(0, 64) + g.angles(30, 50, -90, 0))
    yield g.grid(140, SIZE, g.angles(40, 0, 52, 10) + g.octets(0) + lengths + g.octets(64), g.earth(5))
    yield g.grid(32769, SIZE, g.numbers(0, 0) + g.angles(-10, 220) + g.octets(0) + g.angles(54, 254, 0, 0)
                 + g.octets(64) + g.angles(46, 22))
    yield g.space_view(SIZE, (5, 4), diameters=(7, 7))
    yield g.space_view(SIZE, (1856, 1856), sector=(1000, 3000))


def products():
    interval = g.moment(2024, 3, 11) + g.octets(1) + g.number(0) + g.octets(1, 2, 1) + g.number(6) + b"\xff" * 5
    band = g.octets(1) + g.numbers(333, 57, 207, size=2) + g.octets(0) + g.number(92592)
    yield g.product(template=11, more=g.octets(3, 4, 50) + interval)
    yield g.product(template=9, more=g.octets(1, 1, 1, 0) + g.number(1) + g.octets(0) + g.number(2) + interval)
    yield g.product(template=40, before=g.number(5, 2), period=(3, 2))
    yield g.raw_product((0, 7), 34, g.octets(2, 0, 0, 0, 0, 0, 1) + g.number(6) + band + g.octets(3, 4, 50) + interval)
    yield g.seviri_product((0, 7))


def seeds():
    plain, codes = g.lat_lon(SIZE), np.arange(63).reshape(7, 9)
    yield from map(g.counting, grids())
    yield from (g.message(plain, product, g.simple(codes % 4, 2), discipline=3) for product in products())
    for packing in ("simple", "jpeg", "ccsds", "ieee", "simple_log_preprocessing"):
        for values in (np.sin(codes / 9), np.where(codes % 5 == 0, np.nan, codes)):
            yield g.encode(g.blank(plain), values, "grid_" + packing, 12)
    # Long enough for the vector loops of CCSDS, and large enough for a JPEG 2000 window to be decoded on its own.
    swell = np.sin(np.arange(3000) / 99) ** 3 + np.arange(3000) % 7 / 99
    for width in (3, 12, 16, 27):
        yield g.encode(g.blank(g.lat_lon((60, 50))), swell.clip(0), "grid_ccsds", width)
    large = g.blank(g.lat_lon((500, 500), steps=(0.1, 0.1)))
    yield g.encode(large, np.indices((500, 500)).sum(0) // 400, "grid_jpeg", 2)
    yield from (g.message(plain, g.product(), g.png(codes % 2, depth)) for depth in (1, 4, 16, 24, 32))
    for order in range(3):
        for kinds in range(3):
            marked = np.where(codes % 11 < kinds, -kinds, codes // 7)
            yield g.message(plain, g.product(), g.grouped(marked, order, kinds))
    rows = b"".join(bytes([y % 5]) + bytes(range(18)) for y in range(7))
    yield g.message(plain, g.product(), g.packed(41, 63, g.scaling(16), g.png_stream(SIZE, 16, rows)))
    levels = g.octets(4) + g.numbers(3, 3, size=2) + g.octets(1) + g.numbers(5, 10, 20, size=2)
    yield g.message(plain, g.product(), g.packed(200, 63, levels, g.bits([0, 1, 4, 9, 3], 4)))
    present = codes.ravel() % 3 == 0
    yield g.message(plain, g.product(), g.simple(range(21), 5, present), g.product(), g.simple(range(21), 7, 254))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(seeds()):
        (folder / f"{index:02}.grib2").write_bytes(seed)
