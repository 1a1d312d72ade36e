"""Made-up messages, packed by hand, with the values that Table C and the regulations say they hold.

Each case is (descriptors, fields, values). A value is (descriptor, number or text) and, if it is
about another, that one's position. Missing values are listed as None.
"""
from support.bufr import column, missing, text, text_column

T, P, SPEED, NAME, SHIP, TYPE, FLAGS, CONFIDENCE = 12101, 7004, 11002, 1015, 1011, 2001, 2002, 33007
WARM, COLD, LEVEL, GALE = (29315, 16), (25000, 16), (8500, 14), (205, 12)
BIT = 31031


def bits(*values):
    return [(value, 1) for value in values]


def listed(*values):
    return [(BIT, value) for value in values]


PLAIN = {
    "scale and reference": (
        [5002, P, T, 7002], [(4550, 15), LEVEL, missing(16), (39, 16)],
        [(5002, -44.5), (P, 85000), (T, None), (7002, -10)]),
    "2 01 and 2 02 leave text, code and flag tables alone": (
        [201130, 202129, T, TYPE, FLAGS, SHIP, 201000, 202000, T],
        [(200001, 18), (1, 2), (8, 4), text("AB", 9), WARM],
        [(T, 200.001), (TYPE, 1), (FLAGS, 8), (SHIP, "AB"), (T, 293.15)]),
    "2 01 leaves a replication factor alone": (
        [201129, 101000, 31001, T, 201000], [(1, 8), (100000, 17)], [(31001, 1), (T, 1000)]),
    "2 07 changes width, scale and reference": (
        [207002, 5002, TYPE, 207000, 5002], [(1355001, 22), (2, 2), (0, 15)],
        [(5002, 45.5001), (TYPE, 2), (5002, -90)]),
    "2 03 gives new reference values until it is cancelled": (
        [203010, T, 203255, T, 203000, T], [(1, 1), (15, 9), WARM, WARM], [(203010, -15), (T, 293), (T, 293.15)]),
    "2 04 skips class 31": (
        [204007, 31021, T, 204000, T], [(7, 6), (90, 7), WARM, COLD],
        [(31021, 7), (204007, 90, 3), (T, 293.15), (T, 250)]),
    "nested 2 04 come in order of definition and end in reverse": (
        [204002, 31021, 204007, 31021, T, 204000, T, 204000], [(2, 6), (7, 6), (1, 2), (90, 7), WARM, (3, 2), COLD],
        [(31021, 2), (31021, 7), (204002, 1, 5), (204007, 90, 5), (T, 293.15), (204002, 3, 7), (T, 250)]),
    "2 05 inserts text": ([TYPE, 205003, T], [(1, 2), "abc", WARM], [(TYPE, 1), (205003, "abc"), (T, 293.15)]),
    "2 06 gives the width of an unknown element": ([206005, 63250, T], [(21, 5), WARM], [(63250, 21), (T, 293.15)]),
    "2 08 changes the width of text": (
        [208003, NAME, 208000, SHIP], ["Ulm", text("X", 9)], [(NAME, "Ulm"), (SHIP, "X")]),
    "2 21 leaves out all but classes 1 to 9 and 31": (
        [221003, P, T, SPEED, T], [LEVEL, COLD], [(P, 85000), (T, None), (SPEED, None), (T, 250)]),
    "an operator may outlast its replication": (
        [102000, 31001, 201129, T, T], [(1, 8), (70000, 17), (70001, 17)], [(31001, 1), (T, 700), (T, 700.01)]),
    "nested, empty and optional replications": (
        [104002, 101000, 31001, T, P, 101000, 31000, SPEED, 101000, 31002, T],
        [(2, 8), WARM, COLD, LEVEL, (0, 8), LEVEL, (1, 1), GALE, (0, 16)],
        [(31001, 2), (T, 293.15), (T, 250), (P, 85000), (31001, 0), (P, 85000), (31000, 1), (SPEED, 20.5), (31002, 0)]),
    "a factor of all ones is a count": ([101000, 31001, TYPE], [(255, 8)] + [(1, 2)] * 255,
                                        [(31001, 255)] + [(TYPE, 1)] * 255),
    "delayed repetition gives its data once": (
        [101000, 31011, T, P], [(3, 8), COLD, LEVEL], [(31011, 3), (T, 250), (T, 250), (T, 250), (P, 85000)]),
    "events change no value": (
        [241000, T, 241255, 242000, P, 242255, 243000, SPEED, 243255], [WARM, LEVEL, GALE],
        [(T, 293.15), (P, 85000), (SPEED, 20.5)]),
    "a short bit-map ends at the last element": (
        [P, T, SPEED, 222000, 101002, BIT, CONFIDENCE], [LEVEL, WARM, GALE, *bits(0, 1), (70, 7)],
        [(P, 85000), (T, 293.15), (SPEED, 20.5), *listed(0, 1), (CONFIDENCE, 70, 2)]),
    "a bit-map counts replication factors": (
        [101000, 31001, T, 222000, 101003, BIT, CONFIDENCE], [(2, 8), WARM, COLD, *bits(1, 1, 0), (70, 7)],
        [(31001, 2), (T, 293.15), (T, 250), *listed(1, 1, 0), (CONFIDENCE, 70, 3)]),
    "a kept bit-map serves substitutes, statistics and retained values": (
        [P, T, 223000, 236000, 101002, BIT, 223255, 224000, 237000, 8023, 224255, 232000, 237000, 232255],
        [LEVEL, WARM, *bits(1, 0), COLD, (10, 6), (150, 16), (30000, 16)],
        [(P, 85000), (T, 293.15), *listed(1, 0), (223255, 250, 2), (8023, 10), (224255, 1.5, 2), (232255, 300, 2)]),
    "a difference has one more bit and a negative reference": (
        [T, 225000, 101001, BIT, 8024, 225255], [WARM, *bits(0), (2, 6), (65536 - 125, 17)],
        [(T, 293.15), *listed(0), (8024, 2), (225255, -1.25, 1)]),
    "a marker has the width that its element had": (
        [201130, T, 201000, 223000, 101001, BIT, 223255], [(1, 18), *bits(0), (200000, 18)],
        [(T, 0.01), *listed(0), (223255, 2000, 1)]),
    "a second bit-map refers to the same elements": (
        [P, T, 222000, 101002, BIT, CONFIDENCE, 222000, 101002, BIT, CONFIDENCE],
        [LEVEL, WARM, *bits(1, 0), (70, 7), *bits(0, 1), (80, 7)],
        [(P, 85000), (T, 293.15), *listed(1, 0), (CONFIDENCE, 70, 2), *listed(0, 1), (CONFIDENCE, 80, 1)]),
    "2 35 starts the references anew": (
        [P, 222000, 236000, 101001, BIT, CONFIDENCE, 237255, 235000, T, 222000, 101001, BIT, CONFIDENCE],
        [LEVEL, *bits(0), (70, 7), WARM, *bits(0), (80, 7)],
        [(P, 85000), *listed(0), (CONFIDENCE, 70, 1), (T, 293.15), *listed(0), (CONFIDENCE, 80, 4)]),
    "Latin-1, UTF-8 and missing text": (
        [NAME, NAME, NAME, NAME],
        [text("Zürich", 20), "Łódź".encode().ljust(20), b"\xff" * 20, b"Nul".ljust(20, b"\0")],
        [(NAME, "Zürich"), (NAME, "Łódź"), (NAME, None), (NAME, "Nul")]),
}

# Descriptors, fields, and the values of each subset.
COMPRESSED = {
    "constant, varying and missing numbers": (
        [P, T, SPEED], column([8500] * 3, 14) + column([29315, None, 25000], 16) + column([None] * 3, 12),
        [[(P, 85000), (T, kelvin), (SPEED, None)] for kelvin in (293.15, None, 250)]),
    "text": (
        [TYPE, SHIP, SHIP], column([1, 1], 2) + text_column(["Åsa", None], 9) + [text("SAME", 9), (0, 6)],
        [[(TYPE, 1), (SHIP, name), (SHIP, "SAME")] for name in ("Åsa", None)]),
    "replication and associated fields": (
        [204007, 31021, 101000, 31001, T, 204000],
        column([7, 7], 6) + column([1, 1], 8) + column([10, 20], 7) + column([100, 200], 16),
        [[(31021, 7), (31001, 1), (204007, 10 * n, 4), (T, n)] for n in (1, 2)]),
    "bit-maps that differ between subsets": (
        [P, T, 222000, 101002, BIT, CONFIDENCE],
        column([1, 2], 14) + column([100, 200], 16) + column([0, 1], 1, 1) + column([1, 0], 1, 1) + column([70, 80], 7),
        [[(P, 10), (T, 1), *listed(0, 1), (CONFIDENCE, 70, 1)], [(P, 20), (T, 2), *listed(1, 0), (CONFIDENCE, 80, 2)]]),
    "increments of more than 32 bits": (
        [201156, T, 201000], column([5, 2 ** 40], 44), [[(T, 0.05)], [(T, 2 ** 40 / 100)]]),
}
