"""Whole files through gdal_translate."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import grib2 as g
from support.rasters import FIELD, keys, messages, raster, write

TESTS = Path(__file__).resolve().parents[3]
CORPUS = TESTS.parents[1] / "shared/corpus/grib2"
SAMPLE = TESTS / "samples/cloud_mask.grib2"
OPTIONS = [word for key, value in FIELD.items() for word in ("-co", f"{key}={value}")]


def translate(*arguments):
    return subprocess.run(["gdal_translate", "-q", *map(str, arguments)], capture_output=True)


def meaning(dataset):
    return [{key: value for key, value in dataset.GetRasterBand(number + 1).GetMetadata().items()
             if key not in ("GRIB_PACKING", "GRIB_FIELD")} for number in range(dataset.RasterCount)]


@pytest.mark.parametrize("path", [SAMPLE, *CORPUS.glob("MSG3-SEVI-MSGCLMK*")], ids=lambda path: path.name[:10])
def test_the_cloud_mask_goes_through_geotiff_and_back(tmp_path, path):
    assert translate(path, tmp_path / "mask.tif").returncode == 0
    done = translate("-of", "GRIB2", tmp_path / "mask.tif", tmp_path / "mask.grib2")
    assert (done.returncode, done.stderr) == (0, b"")
    before, after = gdal.Open(str(path)), gdal.Open(str(tmp_path / "mask.grib2"))
    np.testing.assert_array_equal(after.ReadAsArray(), before.ReadAsArray())
    assert after.GetGeoTransform() == before.GetGeoTransform() and after.GetProjection() == before.GetProjection()
    assert meaning(after) == meaning(before)
    assert after.GetRasterBand(1).DataType == gdal.GDT_Byte
    original, copy = path.read_bytes(), (tmp_path / "mask.grib2").read_bytes()
    np.testing.assert_array_equal(np.nan_to_num(g.decode(copy), nan=255), before.ReadAsArray().ravel())
    names = "discipline", "parameterCategory", "parameterNumber", "dataDate", "dataTime", "satelliteNumber"
    assert keys(copy, *names) == keys(original, *names)
    assert sorted(file.name for file in tmp_path.glob("*.grib2*")) == ["mask.grib2"]


@pytest.mark.skipif(not CORPUS.exists(), reason="there is no corpus")
@pytest.mark.parametrize("name", ["eta.grb", "gfswave.20210826.t12z.atlocn.0p16.f000.grib2", "aifs-single-t500.grib2",
                                  "aqm.t12z.ave_1hr_o3-HI-mercator.grib2", "tiggelam_cnmc_sfc.grib2"])
def test_real_fields_keep_their_values_and_meaning(tmp_path, opened, name):
    before = opened((CORPUS / name).read_bytes())
    data = write(tmp_path / "out.grib2", before)
    after = opened(data)
    np.testing.assert_array_equal(after.ReadAsArray().astype(before.ReadAsArray().dtype), before.ReadAsArray())
    assert meaning(after) == meaning(before) and len(list(messages(data))) == before.RasterCount


@pytest.mark.parametrize("name", ["out.grib2", "out.grb2", "out.grb"])
def test_without_a_format_the_output_still_goes_to_gdals_own_driver(tmp_path, name):
    gdal.Translate(str(tmp_path / "in.tif"), raster(np.float32([[1, 2], [3, 4]])))
    done = translate(tmp_path / "in.tif", tmp_path / name)
    assert (done.returncode, done.stderr) == (0, b"")
    assert keys((tmp_path / name).read_bytes(), "dataDate") == [19700101]  # its stand-in for a time; we refuse


def test_the_output_may_be_a_stream(tmp_path):
    gdal.Translate(str(tmp_path / "in.tif"), raster(np.float32([[1, 2]])))
    done = translate("-of", "GRIB2", *OPTIONS, tmp_path / "in.tif", "/vsistdout/")
    assert done.returncode == 0 and list(g.decode(done.stdout)) == [1, 2]


def test_a_band_that_fails_takes_the_earlier_ones_with_it(tmp_path):
    source = raster(np.float32([[[1, 2]], [[1e-20, 3.1]]]))
    with pytest.raises(RuntimeError, match="band 2: its values"):
        write(tmp_path / "out.grib2", source, **FIELD, PACKING="CCSDS", BAND_2_LEVEL=1)
    assert not list(tmp_path.iterdir())


def test_a_damaged_source_leaves_no_file(tmp_path):
    gdal.Translate(str(tmp_path / "in.tif"), raster(np.ones((200, 200))))
    (tmp_path / "in.tif").write_bytes((tmp_path / "in.tif").read_bytes()[:100_000])
    done = translate("-of", "GRIB2", *OPTIONS, tmp_path / "in.tif", tmp_path / "out.grib2")
    assert done.returncode != 0 and b"can't be read" in done.stderr and not (tmp_path / "out.grib2").exists()


def test_an_interruption_and_a_full_disk_leave_no_file(tmp_path):
    source, options = raster(np.arange(9000.).reshape(90, -1)), OPTIONS[1::2]
    with pytest.raises(RuntimeError, match="interrupted"):
        gdal.GetDriverByName("GRIB2").CreateCopy(str(tmp_path / "out.grib2"), source, options=options,
                                                 callback=lambda done, *_: done < 1)
    assert not list(tmp_path.iterdir())
    gdal.Translate(str(tmp_path / "in.tif"), source)
    done = subprocess.run(["bash", "-c", 'trap "" XFSZ; ulimit -f 4; exec gdal_translate -of GRIB2 "$@"', "-", *OPTIONS,
                           tmp_path / "in.tif", tmp_path / "out.grib2"], capture_output=True)
    assert done.returncode != 0 and b"can't be written" in done.stderr and not (tmp_path / "out.grib2").exists()
