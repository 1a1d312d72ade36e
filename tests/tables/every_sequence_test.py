"""A made-up message for each sequence of the newest master version that the installed ecCodes has, encoded by it."""
import re
import zlib
from pathlib import Path

import eccodes
import pytest
from osgeo import gdal

from support.bufr import encode
from support.layers import content, rows, value_of

NEWEST_BUILT_IN = 46
MOST_VALUES = 40  # of a message, spread over it; the others are missing
REPETITIONS = {"313041", "313042", "313043"}  # ecCodes has no delayed repetition


def newest_version():
    folders = Path(eccodes.codes_definition_path().split(":")[-1]) / "bufr/tables/0/wmo"
    return max((int(path.name), path) for path in folders.glob("[0-9]*") if int(path.name) <= NEWEST_BUILT_IN)


def blank(code, sequences, version):
    """Each delayed replication has one turn."""
    def expanded(member):
        return " ".join(map(expanded, sequences[member])) if member in sequences else member
    members = expanded(code)
    references = [0] * sum(len(group.split()) for group in re.findall(r"203(?!000|255)\d{3}(.*?)203255", members))
    bitmap = {"long_factors": [1] * members.count("031002"), "factors": [1] * members.count("031001"), "bitmap": [0]}
    inputs = bitmap if "031031" in members else {}
    return encode([code], [{}], master_version=version, references=references, **inputs)


def fill(handle, key):
    if eccodes.codes_get_native_type(handle, key) is str:
        return eccodes.codes_set(handle, key, "A")
    width, scale, reference = (eccodes.codes_get(handle, f"{key}->{part}") for part in ("width", "scale", "reference"))
    eccodes.codes_set_double(handle, key, (zlib.crc32(key.encode()) % (2 ** width - 1) + reference) / 10 ** scale)


def filled(data):
    """The message with values, and those values as ecCodes reads them back."""
    handle = eccodes.codes_new_from_message(data)
    eccodes.codes_set(handle, "unpack", 1)
    iterator, keys = eccodes.codes_bufr_keys_iterator_new(handle), []
    while eccodes.codes_bufr_keys_iterator_next(iterator):
        keys.append(eccodes.codes_bufr_keys_iterator_get_name(iterator))
    eccodes.codes_bufr_keys_iterator_delete(iterator)
    keys = [key for key in keys if key[0] == "#" and not re.search("->|ReplicationFactor$|dataPresentInd", key)]
    keys = [key for key in keys[::-(len(keys) // MOST_VALUES + 1)][::-1]
            if eccodes.codes_is_defined(handle, f"{key}->code")]  # inserted text is no element
    for key in keys:
        fill(handle, key)
    eccodes.codes_set(handle, "pack", 1)
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    handle = eccodes.codes_new_from_message(data)
    eccodes.codes_set(handle, "unpack", 1)
    values = [(int(eccodes.codes_get(handle, f"{key}->code")), eccodes.codes_get(handle, key)) for key in keys]
    eccodes.codes_release(handle)
    return data, values


def messages():
    version, folder = newest_version()
    sequences = {code: re.findall(r"\d{6}", members) for code, members
                 in re.findall(r'"(\d{6})"\s*=\s*\[(.*?)\]', (folder / "sequence.def").read_text(), re.S)}
    return folder, {code: filled(blank(code, sequences, version)) for code in sequences if code not in REPETITIONS}


def test_each_sequence_reads_as_in_eccodes_and_the_same_without_its_tables(tmp_path):
    folder, made = messages()
    path = tmp_path / "all.bufr"
    path.write_bytes(b"".join(data for data, _ in made.values()))
    dataset = gdal.OpenEx(str(path), open_options=["LAYOUT=VALUES", "STRICT=YES"])
    found = {code: [] for code in made}
    for row in rows(dataset.GetLayer(0)):
        if row["descriptor"] < 100000 and row["descriptor"] // 1000 != 31:
            found[list(made)[row["message"] - 1]].append((row["descriptor"], value_of(row)))
    assert len(made) > 500
    for code, (_, values) in made.items():
        assert found[code] == [(element, pytest.approx(value, rel=1e-12)) for element, value in values], code

    built_in, given = (gdal.OpenEx(str(path), open_options=["STRICT=YES", *options])
                       for options in ([], [f"TABLES={folder}"]))
    assert content(built_in) == content(given)
