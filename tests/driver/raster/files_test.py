"""Which files the driver takes, and how their fields are named and found."""
import gzip
import io
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g
from support.bufr import bulletin

GRID = g.lat_lon((3, 2))
MODEL = g.counting(GRID)
SIMULATED = g.counting(GRID, discipline=3)
VIEW = g.counting(g.space_view((4, 4), (2, 2)))
SPECTRAL = g.counting(g.grid(50, (2, 3), b""))
BUFR = b"BUFR\0\0\x1e\4\0\0\x12" + bytes(15) + b"7777"


def driver_of(path, *arguments):
    return gdal.OpenEx(path, *arguments).GetDriver().ShortName


def fields_of(dataset):
    return [int(dataset.GetRasterBand(n + 1).GetMetadataItem("GRIB_FIELD")) for n in range(dataset.RasterCount)]


CLAIMS = {
    "model": (MODEL, "GRIB"), "model and simulated image": (MODEL + SIMULATED, "GRIB"),
    "simulated image and model": (SIMULATED + MODEL, "GRIB"), "space products": (SIMULATED * 2, "GRIB2"),
    "space view": (VIEW, "GRIB2"), "satellite template": (g.blank(GRID, g.seviri_product((4, 4))), "GRIB2"),
    "reduced": (g.counting(g.lat_lon((None, 2), last=(49, 12), points=5, listed=(1, 2, [2, 3]))), "GRIB2"),
    "reduced by a list of no stated meaning": (
        g.counting(g.lat_lon((None, 2), last=(49, 12), points=5, listed=(1, 0, [2, 3]))), "GRIB2"),
    "rotated with no last point": (g.counting(g.lat_lon((3, 2), template=32769, scanning=64, more=bytes(8))), "GRIB2"),
    "logarithms": (g.encode(MODEL, range(6), "grid_simple_log_preprocessing"), "GRIB2"),
    "long header": (bytes(5000) + MODEL, "GRIB2")}


@pytest.mark.parametrize("case", CLAIMS)
def test_only_satellite_files_and_those_gdal_cannot_read_are_claimed(saved, case):
    path = saved(CLAIMS[case][0])
    assert driver_of(path) == gdal.IdentifyDriver(path).ShortName == CLAIMS[case][1]
    assert driver_of(path, gdal.OF_MULTIDIM_RASTER) == CLAIMS[case][1]


@pytest.mark.parametrize("size, bits, depth, driver", [
    ((8, 2), 8, 8, "GRIB"), ((8, 2), 24, 24, "GRIB"), ((8, 2), 32, 32, "GRIB"), ((8, 2), 4, 4, "GRIB2"),
    ((8, 2), 12, 16, "GRIB2"), ((1_000_001, 1), 8, 8, "GRIB2")])
def test_a_png_that_gdal_reads_as_zeros_is_claimed(saved, size, bits, depth, driver):
    stream = g.png_stream(size, depth, (b"\0" + g.bits(np.full(size[0], 9), depth)) * size[1])
    path = saved(g.message(g.lat_lon(size, steps=(1e-4, 1)), g.product((2, 2)),
                           g.packed(41, size[0] * size[1], g.scaling(bits), stream)))
    assert driver_of(path) == driver and (gdal.Open(path).ReadAsArray() == 9).all()


# Registers the plugin after all of GDAL's drivers, and prints the driver of each file and the order of the others.
LOADED_LAST = """
import ctypes, sys
from osgeo import gdal
gdal.UseExceptions()
names = lambda: [gdal.GetDriver(i).ShortName for i in range(gdal.GetDriverCount())]
ours = ["GRIB2", "BUFR", "CREX"]
for name in ours:
    gdal.GetDriverByName(name).Deregister()
before = names()
ctypes.CDLL(sys.argv[1]).GDALRegister_metcodes()
assert [name for name in names() if name not in ours] == before
print(*(gdal.IdentifyDriver(path).ShortName for path in sys.argv[2:]))
"""


def test_the_claim_holds_when_the_grib_driver_is_registered_first(saved):
    plugin = os.environ["METCODES_BUILD"] + "/plugins/gdal_metcodes.so"
    drivers = subprocess.check_output([sys.executable, "-c", LOADED_LAST, plugin, saved(VIEW), saved(MODEL)])
    assert drivers.split() == [b"GRIB2", b"GRIB"]


@pytest.mark.parametrize("data, rule, warns", [(MODEL, "AUTO", True), (MODEL, "ALL", False), (VIEW, "AUTO", False)],
                         ids=["model", "chosen", "satellite"])
def test_a_model_file_taken_for_want_of_the_grib_driver_gets_a_warning(saved, data, rule, warns):
    result = subprocess.run(["gdallocationinfo", "-valonly", saved(data), "1", "1"], capture_output=True, text=True,
                            env={**os.environ, "GDAL_SKIP": "GRIB", "GRIB2_CLAIM": rule}, check=True)
    assert result.stdout.strip() == ("4" if data == MODEL else "10")
    assert result.stderr.count("GRIB driver is not loaded") == warns


@pytest.mark.skipif(not hasattr(gdal, "GetSubdatasetInfo"), reason="it came with GDAL 3.8")
@pytest.mark.parametrize("name, path, part, moved", [
    ('GRIB2:"a:b.grb":grid=2', "a:b.grb", "grid=2", 'GRIB2:"/c d":grid=2'),
    ("grib2:a.grb:offset=8:part=1", "a.grb", "offset=8:part=1", "grib2:/c d:offset=8:part=1"),
    ('GRIB2:"a.grb"', "a.grb", "", 'GRIB2:"/c d"')])
def test_gdal_can_take_a_subdatasets_name_apart(name, path, part, moved):
    info = gdal.GetSubdatasetInfo(name)
    assert (info.GetPathComponent(), info.GetSubdatasetComponent()) == (path, part)
    assert info.ModifyPathComponent("/c d") == moved


def test_any_file_is_read_on_request(saved, configure):
    path = saved(MODEL)
    assert driver_of(path, 0, ["GRIB2"]) == driver_of("GRIB2:" + path) == driver_of(f'grib2:"{path}"') == "GRIB2"
    configure(GRIB2_CLAIM="ALL")
    assert driver_of(path) == "GRIB2"
    configure(GRIB2_CLAIM="NONE")
    assert driver_of(saved(SIMULATED)) == "GRIB"


def test_other_requests_are_declined_quietly(saved, warnings):
    for data, flags in [(VIEW, gdal.OF_UPDATE), (b"GRIB\0\0\x30\1\0\0\x1c" + bytes(33) + b"7777", 0),
                        (b"A note on GRIB files", 0)]:
        with pytest.raises(RuntimeError, match="not recognized"):
            gdal.OpenEx(saved(data, "file.grb"), flags, ["GRIB2"])
    assert not warnings


def test_the_built_in_driver_still_writes(saved, tmp_path):
    output = str(tmp_path / "copy.grb2")
    subprocess.run(["gdal_translate", "-q", "-if", "GRIB2", "-of", "GRIB", saved(MODEL), output], check=True)
    data = open(output, "rb").read()
    assert list(g.decode(data)) == [3, 4, 5, 0, 1, 2] and g.decode(data, "level") == 500


def test_each_grid_is_a_subdataset(saved):
    from_the_south = g.counting(g.lat_lon((3, 2), (49, 10), (50, 12), scanning=64))
    root = gdal.Open(saved(VIEW + MODEL + VIEW + from_the_south, 'a "b":grid=1 é'))
    assert root.RasterCount == 0
    names, descriptions = zip(*root.GetSubDatasets())
    assert [fields_of(gdal.Open(name)) for name in names] == [[1, 3], [2, 4]]
    assert descriptions[0] == "[4x4] space view: Temperature (2 bands)"
    with pytest.raises(RuntimeError, match="no grid 3"):
        gdal.Open(names[0][:-1] + "3")


def test_one_field_opens_by_its_offset(saved):
    path = saved(VIEW + g.message(GRID, g.product(), g.simple([1] * 6), g.product(), g.simple([2] * 6)) + VIEW)
    dataset = gdal.Open(f'GRIB2:"{path}":offset={len(VIEW)}:part=2')
    assert fields_of(dataset) == [3] and (dataset.ReadAsArray() == 2).all() and dataset.GetFileList() == [path]
    with pytest.raises(RuntimeError, match="starts at byte 7"):
        gdal.Open(f'GRIB2:"{path}":offset=7:part=1')


@pytest.mark.parametrize("data, cause", [(SPECTRAL, "spectral"), (g.counting(g.grid(101, (2, 3), b"")), "unstructured"),
                                         (g.message(GRID, g.product(), g.packed(49, 6, b"", b"")), "5.49"),
                                         (g.message(GRID, g.product(), g.simple([], 8, 7)), "bit-map is number 7")],
                         ids=lambda value: value if isinstance(value, str) else "")
def test_a_field_that_is_no_raster_does_not_hide_the_others(opened, warnings, data, cause):
    assert fields_of(opened(MODEL + data + MODEL)) == [1, 3]
    assert len(warnings) == 1 and cause in warnings[0] and f"message 2 at byte {len(MODEL)}" in warnings[0]
    for refused in (lambda: opened(data), lambda: opened(MODEL + data, STRICT="YES")):
        with pytest.raises(RuntimeError, match=cause):
            refused()


def test_the_message_inside_a_cut_one_is_found(opened, warnings):
    assert opened(VIEW + VIEW[:-30] + VIEW).RasterCount == 2
    assert len(warnings) == 1 and "cut short" in warnings[0]


def test_many_warnings_are_summed_up(opened, warnings):
    opened(MODEL + SPECTRAL * 40)
    assert len(warnings) == 6 and "35 more" in warnings[-1]


@pytest.mark.parametrize("data, cause", [(b"", "empty"), (VIEW[:-9], "cut short"), (VIEW[:12], "cut short")])
def test_a_file_with_nothing_readable_says_why(saved, data, cause):
    with pytest.raises(RuntimeError, match=cause):
        gdal.Open(saved(data))


def test_untidy_and_compressed_files_read_as_clean_ones(saved):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        members.writestr("in side", VIEW * 2)
    mark = len(VIEW).to_bytes(4, "little")
    for path in [saved(bulletin("YRXA01 EUMG 101200", VIEW) * 2), saved((mark + VIEW + mark) * 2, "FORTRAN.DAT"),
                 saved(VIEW + bytes(9000) + VIEW + b"\0"), saved(BUFR + VIEW + BUFR + VIEW),
                 "/vsigzip/" + saved(gzip.compress(VIEW * 2), "a.gz"),
                 "/vsizip/" + saved(archive.getvalue(), "a.zip") + "/in side"]:
        np.testing.assert_array_equal(gdal.Open(path).ReadAsArray(), [np.arange(16)[::-1].reshape(4, 4)] * 2)


def test_standard_input_is_read():
    codes = np.arange(1000 * 800) % 65536
    data = g.message(g.space_view((1000, 800), (500, 400)), g.product(), g.simple(codes))
    answer = subprocess.check_output(["gdallocationinfo", "-valonly", "/vsistdin/", "999", "0"], input=data * 2)
    assert answer.split() == [str(799_000 % 65536).encode()] * 2


def test_statistics_write_nothing_beside_the_input(saved, tmp_path):
    report = subprocess.check_output(["gdalinfo", "-stats", "-hist", saved(VIEW, "view")], stderr=subprocess.DEVNULL)
    assert b"Mean=7.500" in report and os.listdir(tmp_path) == ["view"]
