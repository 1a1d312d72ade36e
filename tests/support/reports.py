"""Made-up messages written as they are read: a list of elements with their values.

    report((1001, 6), (1002, 260), *AT_NOON, loop([(7004, 85000), (12101, 270)], [(7004, 50000), (12101, None)]))
"""
from pathlib import Path
from typing import NamedTuple

from support.bufr import column, message, missing, text, text_column

VERSION = 46
TABLES = Path(__file__).resolve().parents[2] / "tables/bufr"


def _wmo_rows(name):
    for line in (TABLES / name).read_text(encoding="utf-8").splitlines():
        row = line.split("\t")
        if not line.startswith("#") and row[1] == "wmo" and int(row[4].split("-")[1]) >= VERSION:
            yield row


class Element(NamedTuple):
    descriptor: int
    unit: str
    scale: int
    reference: int
    width: int


ELEMENTS = {int(row[0]): Element(int(row[0]), "CCITT IA5" if row[5] == "text" else row[7], *map(int, row[8:11]))
            for row in _wmo_rows("elements.tsv")}
SEQUENCES = {int(row[0]): [int(member) for member in row[5].split()] for row in _wmo_rows("sequences.tsv")}

# NCEP's own elements, by mnemonic.
NCEP = {"SID": Element(1194, "CCITT IA5", 0, 0, 64), "RPID": Element(1198, "CCITT IA5", 0, 0, 64),
        "XOB": Element(6240, "DEG E", 2, -18000, 16), "DHR": Element(4215, "HOURS", 3, -24000, 16),
        "ELV": Element(10199, "METER", 0, -1000, 17), "TYP": Element(55007, "CODE TABLE", 0, 0, 10),
        "T29": Element(55008, "CODE TABLE", 0, 0, 10), "POB": Element(7245, "MB", 1, 0, 14),
        "TOB": Element(12245, "DEG C", 1, -2732, 14), "TPC": Element(12247, "CODE TABLE", 0, 0, 5),
        "TDO": Element(12244, "DEG C", 1, -2732, 14), "PMO": Element(10243, "MB", 1, 0, 14),
        "XDR": Element(6241, "DEG E", 5, -18000000, 26), "YDR": Element(5241, "DEG N", 5, -9000000, 25),
        "HRDR": Element(4218, "HOURS", 5, -2400000, 23)}


class Loop(NamedTuple):
    turns: tuple
    fixed: bool


def loop(*turns):
    """A delayed replication. Each turn is a list of items with the same elements."""
    return Loop(turns, False)


def fixed(*turns):
    return Loop(turns, True)


def when(hour=12, minute=0, day=10):
    return [(4001, 2024), (4002, 3), (4003, day), (4004, hour), (4005, minute)]


def where(longitude, latitude):
    return [(5001, latitude), (6001, longitude)]


AT_NOON = [*when(), *where(5, 52)]
DE_BILT = [(1001, 6), (1002, 260), *AT_NOON]


def _descriptors(items):
    result = []
    for item in items:
        if isinstance(item, Loop):
            inner = _descriptors(item.turns[0])
            head = 100000 + 1000 * len(inner)
            result += [head + len(item.turns), *inner] if item.fixed else [head, 31001, *inner]
        else:
            result.append(item if isinstance(item, int) else NCEP[item[0]].descriptor if item[0] in NCEP else item[0])
    return result


def _values(items):
    """Each element with its figure or text. A bare descriptor has no data; a marker names an element like it."""
    for item in items:
        if isinstance(item, Loop):
            if not item.fixed:
                yield ELEMENTS[31001], len(item.turns)
            for turn in item.turns:
                yield from _values(turn)
        elif not isinstance(item, int):
            element, value = NCEP.get(item[0]) or ELEMENTS[item[-2]], item[-1]
            if value is not None and element.unit != "CCITT IA5":
                value = round(value * 10 ** element.scale) - element.reference
                assert 0 <= value < 2 ** element.width, item
            yield element, value


def report(*items, **header):
    fields = [missing(element.width) if value is None else
              text(value, element.width // 8) if isinstance(value, str) else (value, element.width)
              for element, value in _values(items)]
    return message(_descriptors(items), fields, master_version=VERSION, **header)


def compressed(*subsets):
    fields = []
    for across in zip(*map(_values, subsets)):
        element, values = across[0][0], [value for _, value in across]
        is_text = element.unit == "CCITT IA5"
        fields += text_column(values, element.width // 8) if is_text else column(values, element.width)
    return message(_descriptors(subsets[0]), fields, subsets=len(subsets), compressed=True, master_version=VERSION)


def ncep_tables():
    """The message with which an NCEP file begins."""
    fields = [(len(NCEP), 8)]
    for mnemonic, (descriptor, unit, scale, reference, width) in NCEP.items():
        fields += [f"{descriptor:06}", text(f"{mnemonic:9}MADE-UP", 32), text("", 32), text(unit, 24), "+",
                   text(str(scale), 3), "-"
                   if reference < 0 else "+", text(str(abs(reference)), 10), text(str(width), 3)]
    return message([101000, 31001, 300004], fields, category=11)
