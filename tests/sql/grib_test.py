"""The catalogue of GRIB2 fields."""
import gzip
import lzma

import eccodes
import pytest
from osgeo import gdal, ogr

from support import grib2
from support.archive import SAMPLES, check, counts, file_only, load, query, run, values, write


def field(value, west=350, east=20):
    """A constant forecast for 18 UTC, from 40 N to 60 N."""
    handle = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    for key, setting in {"dataDate": 20240310, "dataTime": 1200, "forecastTime": 6, "Ni": 4, "Nj": 3,
                         "latitudeOfFirstGridPointInDegrees": 60, "latitudeOfLastGridPointInDegrees": 40,
                         "longitudeOfFirstGridPointInDegrees": west, "longitudeOfLastGridPointInDegrees": east,
                         "iDirectionIncrementInDegrees": 10, "jDirectionIncrementInDegrees": 10}.items():
        eccodes.codes_set(handle, key, setting)
    eccodes.codes_set_values(handle, [float(value)] * 12)
    message = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


def first_pixels(archive):
    rasters = map(gdal.Open, values(archive, "SELECT raster FROM grib_fields ORDER BY fid"))
    return [raster.ReadAsArray()[0, 0] for raster in rasters]


def parameters_at(archive, lon, lat):
    dataset = ogr.Open(str(archive))
    layer = dataset.GetLayerByName("grib_fields")
    layer.SetSpatialFilter(ogr.CreateGeometryFromWkt(f"POINT ({lon} {lat})"))
    return [feature["parameter"] for feature in layer]


@file_only
def test_the_cloud_mask_over_a_point_on_a_day_is_found_and_opens(sample_archive):
    raster, = values(sample_archive, "SELECT raster FROM grib_fields JOIN rtree_grib_fields_geom ON id = fid "
                                     "WHERE minx <= -10 AND maxx >= -10 AND miny <= 50 AND maxy >= 50 "
                                     "AND time >= '2024-03-10' AND time < '2024-03-11' AND parameter = 'Cloud mask'")
    found, whole = gdal.Open(raster), gdal.Open(str(SAMPLES / "cloud_mask.grib2"))
    assert (found.ReadAsArray() == whole.ReadAsArray()).all()
    assert (parameters_at(sample_archive, -10, 50), parameters_at(sample_archive, 150, 50)) == (["Cloud mask"], [])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("options", [[], ["--no-originals"]])
def test_each_name_opens_its_own_field(archive, tmp_path, pack, options):
    load(archive, write(tmp_path / "a b:c.grib2", pack(b"heading\n" + field(1) + field(2))), *options)
    assert first_pixels(archive) == [1, 2]
    assert query(archive, "SELECT message, time, reference_time, width, height FROM grib_fields ORDER BY 1")[1:] == [
        (2, "2024-03-10T18:00:00.000Z", "2024-03-10T12:00:00.000Z", 4, 3)]


@file_only
def test_a_footprint_may_cross_the_antimeridian(archive):
    load(archive, field(1, west=160, east=190))
    assert [len(parameters_at(archive, lon, 50)) for lon in (170, -175, 0)] == [1, 1, 0]
    check(archive)


def test_a_name_works_when_the_input_is_gone_or_was_a_pipe(archive, tmp_path):
    load(archive, write(tmp_path / "in", field(1)), field(2))
    (tmp_path / "in").unlink()
    assert sorted(first_pixels(archive)) == [1, 2]
    check(archive)


@file_only
def test_the_names_follow_an_archive_that_has_moved(archive, tmp_path):
    load(archive, field(1))
    run("retry", moved := archive.rename(tmp_path / "it's here.gpkg"))
    assert first_pixels(moved) == [1]


def test_without_an_original_a_field_gets_its_name_from_a_file_and_follows_it(archive, tmp_path):
    load(archive, field(1), "--no-originals")
    assert values(archive, "SELECT raster FROM grib_fields") == [None]
    first, second = write(tmp_path / "first", field(1)), write(tmp_path / "second", bytes(10), field(1))
    assert counts(load(archive, first, second)) == (0, 2, 0)
    assert str(first) in values(archive, "SELECT raster FROM grib_fields")[0]
    first.unlink()
    load(archive, second)
    assert first_pixels(archive) == [1]


def test_a_name_never_opens_the_field_that_has_overwritten_its_own(archive, tmp_path):
    for value in 1, 2:
        load(archive, write(tmp_path / "latest", field(value)), "--no-originals")
    assert values(archive, "SELECT raster NOTNULL FROM grib_fields ORDER BY fid") == [0, 1]
    load(archive, write(tmp_path / "latest", field(1)), write(tmp_path / "kept", field(2)))
    assert first_pixels(archive) == [1, 2]


def test_edition_1_is_rejected_by_name(archive):
    handle = eccodes.codes_grib_new_from_samples("GRIB1")
    load(archive, eccodes.codes_get_message(handle), field(1), status=3)
    eccodes.codes_release(handle)
    assert query(archive, "SELECT code, reason LIKE '%edition 1%' FROM metcodes_rejected") == [("GRIB1", 1)]
    assert values(archive, "SELECT count(*) FROM grib_fields") == [1]


def test_a_valid_time_that_is_only_assumed_gets_a_warning(archive):
    result = run("load", archive, "-", input=grib2.blank(grib2.lat_lon((2, 2)), grib2.raw_product((0, 0), 4242, b"a")))
    assert "its reference time is taken for its valid time, because product template 4.4242" in str(result.stderr)


def test_a_parameter_is_named_with_its_constituent(archive):
    load(archive, grib2.blank(grib2.lat_lon((2, 2)), grib2.product((20, 2), 40, before=grib2.number(0, 2))))
    assert values(archive, "SELECT parameter FROM grib_fields") == [
        "Mass mixing ratio (mass fraction in air), Ozone O3"]


def test_a_field_opens_from_a_file_that_gdal_itself_cannot_unpack(archive, tmp_path):
    load(archive, write(tmp_path / "packed.xz", lzma.compress(field(1) + field(2))), "--no-originals")
    assert first_pixels(archive) == [1, 2]
