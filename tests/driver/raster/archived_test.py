"""Fields that open from the originals in an archive."""
import lzma
import subprocess

import pytest
from osgeo import gdal

from support import grib2
from support.archive import ROOT, SAMPLES, load, query, report, values, write

CLOUD_MASK = SAMPLES / "cloud_mask.grib2"


def name_in(archive, code="GRIB2", part=":part=1"):
    message_id = values(archive, "SELECT message_id FROM metcodes_messages WHERE code = ? ORDER BY fid", code)[0]
    return f'GRIB2:"{archive}":message_id={message_id}{part}'


@pytest.fixture
def archive(tmp_path):
    path = tmp_path / "an archive: météo.db"
    load(path, CLOUD_MASK.read_bytes(), report())
    return path


def test_a_field_opens_as_it_does_from_its_file(archive):
    kept, whole = gdal.Open(name_in(archive)), gdal.Open(str(CLOUD_MASK))
    assert (kept.GetGeoTransform(), kept.GetProjection()) == (whole.GetGeoTransform(), whole.GetProjection())
    assert kept.GetRasterBand(1).GetMetadata() == whole.GetRasterBand(1).GetMetadata()
    assert kept.GetFileList() == [str(archive)]
    archive.unlink()  # it is not kept open
    assert (kept.ReadAsArray() == whole.ReadAsArray()).all()


def test_each_part_of_a_message_is_its_own_field(tmp_path):
    archive = tmp_path / "parts.gpkg"
    load(archive, grib2.message(grib2.lat_lon((3, 2)), grib2.product(), grib2.simple([7] * 6),
                                grib2.product(), grib2.simple([9] * 6)))
    for part, expected in (":part=1", [7]), (":part=2", [9]), ("", [7, 9]):
        dataset = gdal.Open(name_in(archive, part=part))
        assert dataset.ReadAsArray().reshape(-1, 6)[:, 0].tolist() == expected


def test_a_vrt_file_finds_the_field_again(archive, tmp_path):
    subprocess.run(["gdal_translate", "-q", "-of", "VRT", name_in(archive), tmp_path / "mask.vrt"], check=True)
    again, whole = gdal.Open(str(tmp_path / "mask.vrt")), gdal.Open(str(CLOUD_MASK))
    assert again.GetRasterBand(1).Checksum() == whole.GetRasterBand(1).Checksum()


def test_an_archive_of_format_1_serves_its_fields_and_is_not_changed(tmp_path):
    data = lzma.decompress((ROOT / "tests/sql/format_1.gpkg.xz").read_bytes())
    archive = write(tmp_path / "old.gpkg", data)
    original = values(archive, "SELECT original FROM metcodes_messages WHERE code = 'GRIB2' ORDER BY fid")[0]
    kept, whole = gdal.Open(name_in(archive)), gdal.Open(f"GRIB2:{write(tmp_path / 'original', original)}")
    assert kept.GetRasterBand(1).Checksum() == whole.GetRasterBand(1).Checksum()
    assert archive.read_bytes() == data


@pytest.mark.parametrize("change, cause", [
    ("DELETE FROM metcodes_messages", "has no message"),
    ("UPDATE metcodes_messages SET original = NULL", "does not keep the message's original"),
    ("UPDATE metcodes_messages SET original = substr(original, 1, length(original) - 1)", "does not match its hash"),
    ("DROP TABLE metcodes_messages", "can't be read as an archive")])
def test_a_message_that_is_gone_or_damaged_is_an_error(archive, change, cause):
    name = name_in(archive)
    query(archive, change)
    with pytest.raises(RuntimeError, match=cause):
        gdal.Open(name)


def test_a_wrong_name_is_explained(archive):
    for name, cause in ((name_in(archive, part=":part=2"), "has no part 2"), (name_in(archive, "BUFR"), "is BUFR"),
                        (f'GRIB2:"{archive}.absent":message_id=1', "No such file"),
                        (f'GRIB2:"{CLOUD_MASK}":message_id=1', "archive can't be opened"),
                        (f'GRIB2:"{archive}":message_id=x', "the name must be")):
        with pytest.raises(RuntimeError, match=cause):
            gdal.Open(name)
