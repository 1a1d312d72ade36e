"""Compressed files and ZIP files, opened by their plain names in all three drivers."""
import bz2
import gzip
import io
import lzma
import os
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g

SAMPLES = Path(__file__).parents[1] / "samples"
SYNOP = (SAMPLES / "synop.bufr").read_bytes()
MODEL = g.counting(g.lat_lon((3, 2)))
NOISE = np.random.default_rng(1).integers(0, 1 << 16, (100, 100))
IMAGE = g.message(g.space_view((100, 100), (50, 50), scanning=0), g.product(), g.simple(NOISE))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as file:
        for name, data in members.items():
            file.writestr(name, data)
    return archive.getvalue()


PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress,
           "zip": lambda data: zipped({"manifest.xml": "<a/>", "in side/product": data, "EOPMetadata.xml": "<b/>"}),
           "gz.zip": lambda data: zipped({"product.gz": gzip.compress(data)}, zipfile.ZIP_STORED)}


@pytest.fixture
def extension():
    return "dat"


def rows(path):
    dataset = gdal.OpenEx(path)
    layers = (dataset.GetLayer(n) for n in range(dataset.GetLayerCount()))
    return dataset.GetDriver().ShortName, [[row.ExportToJson() for row in layer] for layer in layers]


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize("sample", ["synop.bufr", "trackob.crex"])
def test_observations_read_as_from_the_plain_file(saved, warnings, packer, sample):
    expected = rows(str(SAMPLES / sample))
    assert expected[1][0] and rows(saved(PACKERS[packer]((SAMPLES / sample).read_bytes()), "a." + packer)) == expected
    assert not warnings


@pytest.mark.parametrize("packer", PACKERS)
def test_rasters_read_as_from_the_plain_file_and_leave_nothing_behind(saved, warnings, tmp_path, packer):
    path = saved(PACKERS[packer](IMAGE + MODEL + IMAGE))
    names = [name for name, _ in gdal.Open(path).GetSubDatasets()]
    np.testing.assert_array_equal(gdal.Open(names[0]).ReadAsArray(), [NOISE, NOISE])
    assert gdal.Open(f'GRIB2:"{path}":offset={len(IMAGE)}').ReadAsArray()[1, 2] == 5
    assert gdal.OpenEx(path, gdal.OF_MULTIDIM_RASTER).GetRootGroup().GetGroupNames() == ["grid_1", "grid_2"]
    assert len(os.listdir(tmp_path)) == 1 and not warnings


def test_compressed_standard_input_is_read():
    answer = subprocess.check_output(["gdallocationinfo", "-valonly", "/vsistdin/", "2", "1"],
                                     input=bz2.compress(MODEL))
    assert answer.split() == [b"5"]


def test_a_file_larger_than_is_kept_in_memory_is_read_whole(saved, configure, tmp_path):
    filler = g.message(g.lat_lon((4096, 4095), steps=(0.01, 0.01)), g.product(),
                       g.packed(0, 4096 * 4095, g.scaling(16), bytes(2 * 4096 * 4095)))
    path = saved(gzip.compress(filler + IMAGE * 3, 1))  # the first image straddles 32 MiB
    np.testing.assert_array_equal(gdal.Open(f'GRIB2:"{path}":grid=2').ReadAsArray(), [NOISE] * 3)
    for options, cause in [({"CPL_TMPDIR": str(tmp_path / "none")}, "unpacked into .*none: No such file"),
                           ({"METCODES_MAX_UNPACKED_MB": "1"}, "more than 1 MB; .* METCODES_MAX_UNPACKED_MB")]:
        configure(**options)
        with pytest.raises(RuntimeError, match=cause):
            gdal.Open(path)


@pytest.mark.parametrize("packer", ["gz", "bz2", "xz"])
def test_joined_streams_are_read_up_to_their_damage(saved, warnings, packer):
    stream = PACKERS[packer](IMAGE)
    assert gdal.Open(saved(stream + bytes(8) + stream)).RasterCount == 2 and not warnings
    for end, cause in [(stream[:5000], "cut short"), (b"other bytes", "other bytes follow"),
                       (stream[:9000] + b"xy" + stream[9002:], "data is damaged")]:
        warnings.clear()
        np.testing.assert_array_equal(gdal.Open(saved(stream + end)).ReadAsArray(), NOISE)
        assert cause in warnings[0]


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize("data, name", [(IMAGE, "a.grib2."), (SYNOP * 20, "a.bufr.")], ids=["GRIB2", "BUFR"])
def test_damaged_data_is_never_read_as_values(saved, packer, data, name):
    packed = bytearray(PACKERS[packer](data))
    packed[len(packed) // 2] ^= 0x10
    with pytest.raises(RuntimeError, match="data is damaged"):
        gdal.OpenEx(saved(packed, name + packer.split(".")[-1]))


def test_a_zip_of_several_products_says_how_to_open_one(saved):
    path = saved(zipped({"a.bufr": SYNOP, "b.bufr": SYNOP}), "two.zip")
    with pytest.raises(RuntimeError, match="ZIP file of 2 products") as error:
        gdal.OpenEx(path)
    assert rows(str(error.value).split("such as ")[1].split("\n")[0])[0] == "BUFR"


def test_what_gdals_own_drivers_open_stays_theirs(saved):
    kml = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark/></Document></kml>'
    for data, name, drivers in [(gzip.compress(b"0 0 1\n1 0 2\n0 1 3\n1 1 4\n"), "a.xyz.gz", ["XYZ"]),
                                (zipped({"a.grib2": MODEL}, zipfile.ZIP_STORED), "model.zip", ["GRIB"]),
                                (zipped({"a.grib2": IMAGE}, zipfile.ZIP_STORED), "image.zip", ["GRIB2"])]:
        assert gdal.OpenEx(saved(data, name)).GetDriver().ShortName in drivers
    for data, name in [(zipped({"a.bufr": SYNOP, "doc.kml": kml}), "a.kmz"), (zipped({"a.csv": "a,b\n1,2\n"}), "a.zip"),
                       (gzip.compress(b"%PDF" + SYNOP), "a.bufr.gz"), (bz2.compress(b"A note on GRIB"), "a.bz2")]:
        assert gdal.IdentifyDriverEx(saved(data, name), allowed_drivers=["GRIB2", "BUFR", "CREX"]) is None
