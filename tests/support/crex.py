"""Made-up CREX messages, with their values worked out by hand in BUFR's units."""


def message(descriptors, values, *, edition=2, subsets=1, check_digits=False):
    tables = "T000119 A000" if edition == 1 else f"T0002191900 A000000 P00255000 U00 S{subsets:03} Y20240310 H1200"
    return f"CREX++\r\r\n{tables} {descriptors}{' E' * check_digits}++\r\r\n{values}++\r\r\n7777".encode("latin-1")


WHEN = "2024 03 10 12 30"
WHEN_VALUES = [2024, 3, 10, 12, 30]

# Descriptors, section 2, options of `message`, and all the values that are not missing.
CASES = {
    "Celsius becomes kelvin": ("B12101 B12101 B12001", "2000 -0525 ///", {}, [293.15, 267.9]),
    "feet and millimetres an hour become SI": ("B07010 B13055", "01000 0360", {}, [3048, 0.01]),
    "flags are octal": ("B02002 B08042", "14 200000", {}, [12, 65536]),
    "text keeps its inner blanks": ("B01015 B01001", "LE HAVRE  PORT       07", {}, ["LE HAVRE  PORT", 7]),
    "edition 1 with check digits": (
        "B01001 B12101 B01011 B01002", "107 2-0100 3ABC       4///", {"edition": 1, "check_digits": True},
        [7, 272.15, "ABC"]),
    "delayed replication has four digits": ("R01000 B11002 B01001", "0002 0100 0205 07", {}, [2, 10, 20.5, 7]),
    "subsets": ("B01001", "01+\r\r\n02+\r\r\n03", {"subsets": 3}, [1, 2, 3]),
    "operators replace width, scale and unit": (
        "C01005 C02002 B11002 C07201 B11002 C05003 B11002", "01234 0360 abc 0010", {}, [12.34, 18.52, "abc", 1]),
    "a squall line of three points": (
        "D16060", f"{WHEN} 1250 -00310 270 01500 1400 -00250 1100 -00380 01 02 0250 ////", {},
        [*WHEN_VALUES, 12.5, -3.1, 270, 15, 14, -2.5, 11, -3.8, 1, 2, 25]),
    "a longer squall line": (
        "D16061", f"{WHEN} 1250 -00310 270 01500 0002 1300 -00290 1400 -00250 0001 1100 -00380 01 02 0250 ////", {},
        [*WHEN_VALUES, 12.5, -3.1, 270, 15, 2, 13, -2.9, 14, -2.5, 1, 11, -3.8, 1, 2, 25]),
}
