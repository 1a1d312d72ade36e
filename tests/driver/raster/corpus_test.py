"""The corpus's fields for which no peer gives a sound reference."""
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

CORPUS = Path(__file__).resolve().parents[4] / "shared/corpus/grib2"
pytestmark = pytest.mark.skipif(not CORPUS.exists(), reason="there is no corpus")


def sections(data):
    found, at = {}, data.index(b"GRIB") + 16
    while 7 not in found:
        length, number = struct.unpack_from(">IB", data, at)
        found[number], at = data[at:at + length], at + length
    return found


def png_samples(stream):
    """By zlib alone, for rows that are unfiltered or hold differences from the left."""
    width, height, depth = struct.unpack_from(">IIB", stream, 16)
    deflated, at = b"", 8
    while at + 8 <= len(stream):
        length, kind = struct.unpack_from(">I4s", stream, at)
        deflated += stream[at + 8:at + 8 + length] if kind == b"IDAT" else b""
        at += length + 12
    rows = np.frombuffer(zlib.decompress(deflated), np.uint8).reshape(height, -1)
    assert set(rows[:, 0]) <= {0, 1}
    sums = np.cumsum(rows[:, 1:].reshape(height, -1, max(depth // 8, 1)), axis=1, dtype=np.uint8).reshape(height, -1)
    octets = np.where(rows[:, :1] == 1, sums, rows[:, 1:]).ravel()
    return octets.view(">u2") if depth == 16 else np.stack([octets >> 4, octets & 15], axis=1).ravel()


@pytest.mark.parametrize("name", ["large_png.grb2", "png_4bits.png"])
def test_png_fields_that_the_peers_read_as_zeros_have_their_values(name):
    """One is wider than libpng's default limit, and the other has a palette."""
    parts = sections((CORPUS / name).read_bytes())
    reference, binary, decimal = struct.unpack_from(">fHH", parts[5], 11)
    expected = (reference + png_samples(parts[7][5:]) * 2.0 ** binary) / 10 ** decimal
    values = gdal.Open(f"GRIB2:{CORPUS / name}").ReadAsArray()
    found = values[~np.isnan(values)]
    assert expected.max() > 0
    np.testing.assert_array_equal(np.sort(found), np.sort(expected).astype(found.dtype))


@pytest.mark.parametrize("name", ["pygrib_eumetsat_precip2.grb", "pygrib_eumetsat_precip_b0884cf6.grb"])
def test_quality_boxes_whose_first_point_is_missing_get_no_place(warnings, name):
    """ecCodes takes the missing La1 and Lo1 for numbers, and spreads the boxes round the Earth."""
    dataset = gdal.Open(f'GRIB2:"{CORPUS / name}":grid=2')
    assert dataset.ReadAsArray().shape == (2, 24, 24) and dataset.GetSpatialRef() is None
    assert "latitude at octet 47 of section 3 is missing" in warnings[0]
