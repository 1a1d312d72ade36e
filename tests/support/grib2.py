"""Writes GRIB2 messages octet by octet, from the templates of the Manual on Codes, or through ecCodes."""
import os
import struct
import zlib

import eccodes
import numpy as np

# Importing ecCodes sets PROJ_LIB to a folder that Debian does not install, which hides proj.db from GDAL.
if not os.path.isdir(os.environ.get("PROJ_LIB", ".")):
    del os.environ["PROJ_LIB"]

EUMETSAT, NCEP = 254, 7
MISSING = 1e36  # stands for NaN in ecCodes


def number(value, size=4):
    """Sign and magnitude; None is missing."""
    if value is None:
        return b"\xff" * size
    return (abs(round(value)) | (1 << 8 * size - 1 if value < 0 else 0)).to_bytes(size, "big")


def numbers(*values, size=4):
    return b"".join(number(value, size) for value in values)


def octets(*values):
    return numbers(*values, size=1)


def angles(*degrees):
    return numbers(*(None if value is None else value * 1e6 for value in degrees))


def section(kind, body):
    return number(len(body) + 5) + bytes([kind]) + body


def bits(values, width):
    shifts = np.arange(width - 1, -1, -1, dtype=np.uint64)
    digits = np.asarray(values, np.uint64).reshape(-1, 1) >> shifts & np.uint64(1)
    return np.packbits(digits.astype(np.uint8)).tobytes()


def moment(year, *rest):
    return number(year, 2) + octets(*(rest + (0,) * 5)[:5])


def message(*sections, discipline=0, centre=NCEP, time=(2024, 3, 10, 12), extra=b""):
    body = section(1, numbers(centre, 0, size=2) + octets(3, 0, 1) + moment(*time) + octets(0, 1) + extra)
    body += b"".join(sections) + b"7777"
    return b"GRIB\0\0" + bytes([discipline, 2]) + number(len(body) + 16, 8) + body


def earth(shape=6, radius=(None, None), major=(None, None), minor=(None, None)):
    """Each size is a scale factor and a scaled value."""
    return octets(shape) + b"".join(octets(factor) + number(value) for factor, value in (radius, major, minor))


def grid(template, size, rest, shape=earth(), points=None, listed=(0, 0, [])):
    """`rest` starts at octet 39. `listed` is the size of a number, its meaning (code table 3.11), and the numbers."""
    head = octets(0) + number(size[0] * size[1] if points is None else points) + octets(*listed[:2])
    return section(3, head + number(template, 2) + shape + numbers(*size) + rest + numbers(*listed[2], size=listed[0]))


def lat_lon(size, first=(50, 10), last=None, steps=(1, 1), scanning=0, template=0, more=b"", **options):
    """Corners are latitude and longitude."""
    last = last or (first[0] - (size[1] - 1) * steps[1], first[1] + (size[0] - 1) * steps[0])
    rest = numbers(0, None) + angles(*first) + octets(48) + angles(*last, *steps) + octets(scanning) + more
    return grid(template, size, rest, **options)


EUMETSAT_EARTH = earth(3, major=(4, 63781400), minor=(4, 63567550))


def space_view(size, centre, diameters=(3622, 3610), place=(0, 0), scanning=192, orientation=0, distance=6610700,
               sector=(0, 0), shape=EUMETSAT_EARTH):
    rest = angles(*place) + octets(0) + numbers(*diameters, centre[0] * 1000, centre[1] * 1000) + octets(scanning)
    return grid(90, size, rest + angles(orientation) + numbers(distance, *sector), shape)


def product(parameter=(0, 0), template=0, period=(1, 6), surface=(100, 0, 50000), more=b"", before=b""):
    """Template 4.0, and those that put octets `before` its generating process or `more` after its surfaces."""
    body = before + octets(2, 0, 0, 0, 0, 0, period[0]) + number(period[1]) + octets(*surface[:2]) + number(surface[2])
    return raw_product(parameter, template, body + b"\xff" * 6 + more)


def interval(end, statistic=1, hours=6):
    """The end of an interval and its one time range, as in template 4.8."""
    return moment(*end) + octets(1) + number(0) + octets(statistic, 2, 1) + number(hours) + b"\xff" * 5


def raw_product(parameter, template, rest):
    return section(4, numbers(0, template, size=2) + octets(*parameter) + rest)


def seviri_product(parameter, satellite=57):
    return raw_product(parameter, 30, octets(8, 1, 1) + numbers(333, satellite, size=2) + octets(207) + b"\xff" * 5)


def packed(template, count, rest, data, bitmap=None):
    """Sections 5 to 7. `bitmap` is an array of truth values, or an indicator of code table 6.0."""
    six = octets(bitmap) if bitmap is None or isinstance(bitmap, int) else b"\0" + np.packbits(bitmap).tobytes()
    return section(5, number(count) + number(template, 2) + rest) + section(6, six) + section(7, data)


def scaling(width, reference=0.0, binary=0, decimal=0):
    return struct.pack(">f", reference) + numbers(binary, decimal, size=2) + octets(width, 0)


def simple(codes, width=16, bitmap=None, **factors):
    return packed(0, np.size(codes), scaling(width, **factors), bits(codes, width), bitmap)


def png_stream(size, depth, rows, interlaced=False):
    """`rows` holds each row's filter type and its pixels."""
    def chunk(kind, body):
        return number(len(body)) + kind + body + number(zlib.crc32(kind + body))
    kind = {24: (8, 2), 32: (8, 6)}.get(depth, (depth, 0))
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", numbers(*size) + octets(*kind, 0, 0, interlaced))
            + chunk(b"IDAT", zlib.compress(rows, 9)) + chunk(b"IEND", b""))


def png(codes, depth, bitmap=None, **factors):
    stream = png_stream(codes.shape[::-1], depth, b"".join(b"\0" + bits(row, depth) for row in codes))
    return packed(41, codes.size, scaling(depth, **factors), stream, bitmap)


def padded_bits(values, widths):
    text = "".join(format(value, f"0{width}b") for value, width in zip(values, widths) if width)
    return int("0" + text + "0" * (-len(text) % 8), 2).to_bytes((len(text) + 7) // 8, "big")


def grouped(codes, order=0, kinds=0, bitmap=None, length=5, **factors):
    """Complex packing, in groups of one length. With `kinds` of 1 or 2, the codes -1 and -2 are missing values."""
    codes = np.array(codes, np.int64).ravel()
    present = codes >= 0
    start = b""
    if order:
        differences = np.diff(codes[present], order)
        size = int(max(codes.max(), np.abs(differences).max())).bit_length() // 8 + 1
        start = numbers(*map(int, codes[present][:order]), int(differences.min()), size=size)
        codes[present] = np.concatenate([[0] * order, differences - differences.min()])
    width = int(codes.max() + kinds).bit_length()
    references, widths, stored = [], [], []
    for group in np.split(codes, range(length, codes.size, length)):
        if (group == group[0]).all():
            references.append(int(group[0]) % (1 << width))
            widths.append(0)
        else:
            references.append(int(min(group[group >= 0], default=0)))
            widths.append((max(int(group.max()) - references[-1], 0) + kinds).bit_length())
        stored += [int(code) - references[-1] if code >= 0 else (1 << widths[-1]) + int(code) for code in group]
    rest = scaling(width, **factors) + octets(1, kinds) + struct.pack(">ff", 9999, 9998) + number(len(widths))
    rest += octets(0, 6) + number(length) + octets(1) + number((codes.size - 1) % length + 1) + octets(1)
    data = start + bits(references, width) + bits(widths, 6) + bits([0] * len(widths), 1)
    data += padded_bits(stored, np.repeat(widths, length))
    return packed(3 if order else 2, codes.size, rest + (octets(order, size) if order else b""), data, bitmap)


def counting(grid_section, **options):
    """A message whose values are their own positions in storage."""
    return message(grid_section, product(), simple(np.arange(int.from_bytes(grid_section[6:10], "big"))), **options)


def encode(template, values, packing="grid_simple", width=16, **keys):
    """Has ecCodes put `values` into the message `template`. NaN goes into a bit-map.

    ecCodes 2.28 reads complex and PNG packing, but does not write them soundly: use `grouped` and `png`."""
    handle = eccodes.codes_new_from_message(template)
    try:
        values = np.asarray(values, float).ravel()
        filled = np.where(np.isnan(values), MISSING, values)
        eccodes.codes_set(handle, "missingValue", MISSING)
        eccodes.codes_set(handle, "bitmapPresent", int(np.isnan(values).any()))
        eccodes.codes_set(handle, "bitsPerValue", width)
        eccodes.codes_set_values(handle, filled)
        eccodes.codes_set(handle, "packingType", packing)
        for key, value in {"bitsPerValue": width, **keys}.items():
            eccodes.codes_set(handle, key, value)
        eccodes.codes_set_values(handle, filled)
        return eccodes.codes_get_message(handle)
    finally:
        eccodes.codes_release(handle)


def blank(grid_section, product_section=product(), **options):
    """A constant field, as a template for `encode`."""
    return message(grid_section, product_section, packed(0, int.from_bytes(grid_section[6:10], "big"), scaling(0), b""),
                   **options)


def decode(data, key="values"):
    """An array as ecCodes reads it, with NaN for missing."""
    handle = eccodes.codes_new_from_message(data)
    try:
        eccodes.codes_set(handle, "missingValue", MISSING)
        values = eccodes.codes_get_array(handle, key)
        return np.where(values == MISSING, np.nan, values)
    finally:
        eccodes.codes_release(handle)
