import os
import random
import resource
import subprocess

import numpy as np
import pytest

from fuzz.grib2_seeds import seeds
from support import grib2 as g

SMALL, LARGE = g.lat_lon((8, 8)), g.lat_lon((20_000, 20_000), steps=(0.001, 0.001))
POINTS = 400_000_000


def jpeg_claiming(width, height, tile=None):
    data = g.encode(g.blank(SMALL), range(64), "grid_jpeg")
    stream = data[data.index(b"\xff\x4f\xff\x51"):-4]
    return stream[:8] + g.numbers(width, height, 0, 0, *(tile or (width, height))) + stream[32:]


def jpeg_of_tiny_precincts():
    stream = jpeg_claiming(20_000, 20_000)
    style = stream.index(b"\xff\x52")
    rest = stream[style + 2 + stream[style + 3]:]
    return stream[:style] + bytes.fromhex("ff52 000d 01 00 0001 00 00 04 04 00 01 00") + rest


def groups(count, last_length):
    return g.scaling(8) + g.octets(1, 0) + bytes(8) + g.number(count) + g.octets(0, 0) + g.number(1) + g.octets(1) \
        + g.number(last_length) + g.octets(0)


BOMBS = {
    "METCODES_MAX_POINTS": (g.lat_lon((40_000, 40_000), steps=(0.001, 0.001)), g.packed(0, 16e8, g.scaling(0), b"")),
    "does not fit": (g.lat_lon((2e9, 2e9), last=(0, 20), points=64), g.simple(range(64))),
    "expands to": (g.lat_lon((None, 3), last=(0, 20), points=4e8, listed=(4, 2, [0, 4e8, 0])),
                   g.packed(0, POINTS, g.scaling(0), b"")),
    "too few for 400000000 values": (LARGE, g.packed(0, POINTS, g.scaling(16), b"abcd")),
    "too few for 400000000 points": (LARGE, g.simple([1], 8, np.ones(8, bool))),
    "packs 400000000 values": (SMALL, g.packed(0, POINTS, g.scaling(16), b"abcd")),
    "groups do not fit": (LARGE, g.packed(2, POINTS, groups(POINTS, 1), b"abcd")),
    "not enough memory": (LARGE, g.packed(2, POINTS, groups(1, POINTS), b"abcd")),
    "PNG image is 60000 x 60000": (SMALL, g.packed(41, 64, g.scaling(8), g.png_stream((60_000, 60_000), 8, b""))),
    "PNG stream of": (LARGE, g.packed(41, POINTS, g.scaling(32), g.png_stream((20_000, 20_000), 32, b""))),
    "2000 image is 60000 x 60000": (SMALL, g.packed(40, 64, g.scaling(16) + bytes(2), jpeg_claiming(60_000, 60_000))),
    "its tiles": (LARGE, g.packed(40, POINTS, g.scaling(16) + bytes(2), jpeg_claiming(20_000, 20_000, (80, 80)))),
    "its precincts": (LARGE, g.packed(40, POINTS, g.scaling(16) + bytes(2), jpeg_of_tiny_precincts())),
    "lacks some of its": (SMALL, g.packed(40, 64, g.scaling(16) + bytes(2), jpeg_claiming(8, 8, (4, 8)))),
    "CCSDS stream of": (LARGE, g.packed(42, POINTS, g.scaling(32) + g.octets(14, 32, 0, 128), b"abcd")),
    "runs hold more": (SMALL, g.packed(200, 64, g.octets(8, 0, 1, 0, 1, 0, 0, 5), b"\1" + b"\xff" * 20)),
}


def in_a_gibibyte(*command):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    return subprocess.run(command, preexec_fn=cap, text=True, capture_output=True, timeout=60)


def probe(path):
    return in_a_gibibyte("gdallocationinfo", "-valonly", "GRIB2:" + path, "1", "1")


capped = pytest.mark.skipif("METCODES_SANITIZE" in os.environ, reason="sanitizers reserve terabytes of addresses")


@capped
@pytest.mark.parametrize("cause", BOMBS)
def test_a_false_size_is_refused_within_a_gibibyte(saved, cause):
    result = probe(saved(g.message(BOMBS[cause][0], g.product(), BOMBS[cause][1])))
    assert result.returncode >= 0 and not result.stdout.strip() and cause in result.stderr


@capped
def test_a_jpeg_2000_image_that_does_not_fit_in_memory_is_an_error(saved):
    """The stream is a legal one, of which a window may be read. A whole line needs the whole image."""
    data = g.packed(40, POINTS, g.scaling(16) + bytes(2), jpeg_claiming(20_000, 20_000))
    path = saved(g.message(LARGE, g.product(), data))
    result = in_a_gibibyte("gdal_translate", *"-q -of MEM -srcwin 0 0 20000 1".split(), "GRIB2:" + path, "line")
    assert result.returncode > 0 and "JPEG 2000 stream" in result.stderr


@capped
def test_a_huge_constant_field_needs_no_memory(saved):
    assert probe(saved(g.message(LARGE, g.product(), g.packed(0, POINTS, g.scaling(0, 7), b"")))).stdout == "7\n"


def test_the_limit_on_points_has_a_setting(opened, configure):
    configure(METCODES_MAX_POINTS="63")
    with pytest.raises(RuntimeError, match="64 points.*METCODES_MAX_POINTS"):
        opened(g.blank(SMALL))


@pytest.mark.parametrize("packing", ["grid_simple", "grid_jpeg", "grid_ccsds", g.grouped,
                                     lambda codes: g.png(codes, 16)])
def test_cut_data_fails_its_own_band_only(opened, packing):
    values = np.random.default_rng(1).integers(0, 60_000, (8, 8))
    is_named = isinstance(packing, str)
    whole = g.encode(g.blank(SMALL), values, packing) if is_named else g.message(SMALL, g.product(), packing(values))
    start = int(g.decode(whole, "offsetSection7")[0])
    sections = whole[37:start] + g.section(7, whole[start + 5:-44])
    dataset = opened(g.message(sections) + whole)
    for _ in range(2):
        with pytest.raises(RuntimeError, match=r"field 1 \(message 1 at byte 0\)"):
            dataset.GetRasterBand(1).ReadRaster()
    np.testing.assert_array_equal(dataset.GetRasterBand(2).ReadAsArray(), values)


def test_mutated_messages_give_values_or_an_error_that_names_the_file(opened, configure):
    configure(METCODES_MAX_POINTS="100000")
    chance, outcomes = random.Random(7), []
    for seed in seeds():
        for _ in range(12):
            data = bytearray(seed)
            for _ in range(2):
                data[chance.randrange(16, len(data))] = chance.choice([0, 1, 128, 255, chance.randrange(256)])
            try:
                dataset = opened(bytes(data))
                dataset.GetSpatialRef()
                outcomes.append(dataset.RasterCount == 0 or bool(dataset.GetRasterBand(1).ReadRaster()))
            except RuntimeError as error:
                assert ".grib2: " in str(error)
                outcomes.append(False)
    assert 0.2 < np.mean(outcomes) < 0.9
