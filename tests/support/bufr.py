"""Two ways to make a BUFR message: `message` from raw bits, and `encode` from values, by ecCodes."""
from datetime import datetime

import eccodes

TIME = datetime(2024, 3, 10, 12)


def missing(width):
    return (1 << width) - 1, width


def text(value, size):
    """A field of `size` characters."""
    return value.encode("latin-1").ljust(size)


def column(values, width, step_width=None):
    """The fields of one compressed element (regulation 94.6.3). None is missing."""
    known = [value for value in values if value is not None]
    if not known:
        return [missing(width), (0, 6)]
    least = min(known)
    if step_width is None:
        step_width = 0 if len(set(values)) == 1 else (max(known) - least + 1).bit_length()
    steps = [missing(step_width) if value is None else (value - least, step_width) for value in values]
    return [(least, width), (step_width, 6)] + (steps if step_width else [])


def text_column(values, size):
    return [bytes(size), (size, 6)] + [b"\xff" * size if value is None else text(value, size) for value in values]


def pack(fields):
    """Each field is (value, width), bytes, or text that is taken as it is."""
    digits = []
    for field in fields:
        if isinstance(field, str):
            field = field.encode("latin-1")
        value, width = (int.from_bytes(field, "big"), 8 * len(field)) if isinstance(field, bytes) else field
        if not 0 <= value < 1 << width:
            raise ValueError(f"{value} does not fit {width} bits")
        digits.append(f"{value:0{width}b}" if width else "")
    bits = "".join(digits)
    size = (len(bits) + 7) // 8
    return int(bits.ljust(8 * size, "0") or "0", 2).to_bytes(size, "big")


def message(descriptors, fields, *, subsets=1, compressed=False, edition=4, master_table=0, centre=255, subcentre=0,
            update=0, category=0, subcategory=255, local_subcategory=0, master_version=38, local_version=0,
            time=TIME, year=None, local_section=None, observed=True):
    """A message whose data section holds `fields` (see `pack`). Descriptors are FXXYYY, as numbers or text.

    `year` is written as it is, in place of the year of `time`.
    """
    def section(body):
        if edition < 4 and len(body) % 2 == 0:
            body += b"\0"
        return (len(body) + 3).to_bytes(3, "big") + body

    def octets(*values):
        return [(value, 8) for value in values]

    if year is None:
        year = time.year if edition == 4 else time.year % 100
    flags = octets(update, 0 if local_section is None else 0x80, category)
    clock = octets(time.month, time.day, time.hour, time.minute)
    if edition == 4:
        identification = [(centre, 16), (subcentre, 16), *flags, *octets(subcategory, local_subcategory),
                          *octets(master_version, local_version), (year, 16), *clock, (time.second, 8)]
    else:
        origin = octets(subcentre, centre) if edition == 3 else [(centre, 16)]
        identification = [*origin, *flags, *octets(local_subcategory, master_version, local_version, year), *clock]
    description = [(0, 8), (subsets, 16), (int(observed), 1), (int(compressed), 1), (0, 6)]
    for code in map(int, descriptors):
        description += [(code // 100000, 2), (code // 1000 % 100, 6), (code % 1000, 8)]

    body = section(pack([(master_table, 8), *identification]))
    if local_section is not None:
        body += section(b"\0" + local_section)
    body += section(pack(description)) + section(b"\0" + pack(fields)) + b"7777"
    return b"BUFR" + pack([(len(body) + 8, 24), (edition, 8)]) + body


def bulletin(heading, body, number=1):
    """A message as the GTS carries it."""
    return f"\x01\r\r\n{number:03}\r\r\n{heading}\r\r\n".encode() + body + b"\r\r\n\x03"


def _set(handle, key, values):
    if any(isinstance(value, str) for value in values):
        if len(values) == 1:
            eccodes.codes_set(handle, key, values[0])
        else:
            eccodes.codes_set_string_array(handle, key, [value or "" for value in values])
    else:
        eccodes.codes_set_double_array(
            handle, key, [eccodes.CODES_MISSING_DOUBLE if value is None else float(value) for value in values])


def _set_rows(handle, rows, compressed):
    for key in dict.fromkeys(key for row in rows for key in row):
        lists = [value if isinstance(value, list) else [value] for value in (row.get(key) for row in rows)]
        if compressed:
            for rank in range(max(map(len, lists))):
                _set(handle, f"#{rank + 1}#{key}", [values[rank] if rank < len(values) else None for values in lists])
            continue
        per_subset = eccodes.codes_get_size(handle, key.partition("->")[0]) // len(rows)
        for subset, values in enumerate(lists):
            for rank, value in enumerate(values):
                if value is not None:
                    _set(handle, f"#{subset * per_subset + rank + 1}#{key}", [value])


def encode(descriptors, rows, *, compressed=False, short_factors=(), factors=(), long_factors=(), bitmap=(),
           references=(), centre=255, category=0, subcategory=255, master_version=38, time=TIME, **header):
    """A message of edition 4 with a subset for each row.

    A row maps ecCodes' keys, such as "windSpeed" or "windSpeed->percentConfidence", to a value or to a list with a
    value for each time the key occurs. All else is missing. The factors are those of 0 31 000, 0 31 001 and 0 31 002
    in one subset, and all subsets share them. `references` are those of 2 03. `header` sets more of ecCodes' keys.
    """
    header = {"bufrHeaderCentre": centre, "bufrHeaderSubCentre": 0, "dataCategory": category,
              "internationalDataSubCategory": subcategory, "dataSubCategory": 0,
              "masterTablesVersionNumber": master_version, "localTablesVersionNumber": 0,
              "numberOfSubsets": len(rows), "compressedData": int(compressed), "observedData": 1,
              **{f"typical{part.title()}": getattr(time, part)
                 for part in ("year", "month", "day", "hour", "minute", "second")}, **header}
    inputs = {"inputShortDelayedDescriptorReplicationFactor": short_factors,
              "inputDelayedDescriptorReplicationFactor": factors,
              "inputExtendedDelayedDescriptorReplicationFactor": long_factors, "inputDataPresentIndicator": bitmap,
              "inputOverriddenReferenceValues": references}
    handle = eccodes.codes_bufr_new_from_samples("BUFR4")
    try:
        for key, value in header.items():
            eccodes.codes_set(handle, key, value)
        for key, values in inputs.items():
            if values:
                eccodes.codes_set_array(handle, key, list(values) * (1 if compressed else len(rows)))
        eccodes.codes_set_array(handle, "unexpandedDescriptors", [int(code) for code in descriptors])
        _set_rows(handle, rows, compressed)
        eccodes.codes_set(handle, "pack", 1)
        return eccodes.codes_get_message(handle)
    finally:
        eccodes.codes_release(handle)


def carried_table(scale=1):
    """A message that defines 0 63 001, TEMPX, of 12 bits, and the sequence 3 63 001 of it alone, as NCEP would."""
    element = ["0", "63", "001", text("TEMPX    MADE-UP TEMPERATURE", 32), text("", 32), text("K", 24), "+",
               text(str(scale), 3), "+", text("0", 10), text("12", 3)]
    sequence = ["3", "63", "001", text("MADEUP", 64), (1, 8), "063001"]
    return message([101000, 31001, 300004, 105000, 31001, 300003, 205064, 101000, 31001, 30],
                   [(1, 8), *element, (1, 8), *sequence], edition=3, category=11, master_version=13)
