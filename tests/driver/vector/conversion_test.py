"""ogr2ogr, which from GDAL 3.8 on reads a layer by Arrow batches if it can, and otherwise by features."""
import math
import subprocess

import pytest
from osgeo import gdal

from support import crex
from support.archive import load, query, tables
from support.layers import pick
from support.stations import CODED, NUMBERS, SURFACES, place, stations

FORMATS = {"GPKG": [], "GeoJSON": [], "FlatGeobuf": ["-lco", "SPATIAL_INDEX=NO"], "Parquet": []}
VERSION = int(gdal.VersionInfo())


@pytest.fixture
def converted(tmp_path, opened):
    """The layer that ogr2ogr makes, which must say nothing."""
    def convert(source, *options, form="GPKG"):
        if not gdal.GetDriverByName(form):
            pytest.skip(f"this GDAL has no {form} driver")
        target = tmp_path / f"converted.{gdal.GetDriverByName(form).GetMetadataItem('DMD_EXTENSIONS').split()[0]}"
        result = subprocess.run(["ogr2ogr", "-f", form, target, source, *options, *FORMATS[form]], capture_output=True)
        assert (result.returncode, result.stderr) == (0, b"")
        return opened(target).GetLayer(0)
    return convert


@pytest.fixture(params=["file", "archive"])
def source(request, saved, tmp_path):
    """The arguments that name the stations' layer."""
    if request.param == "file":
        return [saved(stations())]
    load(tmp_path / "archive.gpkg", stations())
    return [tmp_path / "archive.gpkg", *tables(tmp_path / "archive.gpkg")]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("options, wanted", [([], slice(None)), ("-spat 1.005 44 2.005 46".split(), slice(100, 200))],
                         ids=["whole", "filtered"])
def test_code_figures_stay_figures_whatever_their_table_lacks(converted, source, form, options, wanted):
    found = sorted(pick(converted(*source, *options, form=form), "subset", *CODED))
    assert found == list(zip(NUMBERS, *CODED.values()))[wanted]


def test_a_geopackage_keeps_aliases_domains_and_times(converted, source, tmp_path):
    layer = converted(*source)
    fields = {field.name: field for field in layer.schema}
    if VERSION >= 3070000:  # before, GDAL writes no aliases
        assert fields["air_temperature"].GetAlternativeName() == "Temperature/air temperature [K]"
    sea = "SELECT upper(description) FROM gpkg_data_column_constraints WHERE constraint_name = ? AND value = '1'"
    assert query(tmp_path / "converted.gpkg", sea, fields["land_or_sea_qualifier"].GetDomainName()) == [("SEA",)]
    assert fields["time"].GetTypeName() == "DateTime"
    assert pick(layer, "time")[:2] == ["2024/03/10 12:30:00.001+00", "2024/03/10 12:30:00+00"]


def mercator(lon, lat):
    return 6378137 * math.radians(lon), 6378137 * math.log(math.tan(math.radians(45 + lat / 2)))


@pytest.mark.parametrize("has_place", [lambda n: True, lambda n: False, lambda n: n != 1, lambda n: n != 500,
                                       lambda n: n % 3 == 0], ids=["all", "none", "not first", "not one", "a third"])
@pytest.mark.parametrize("options", [[], ["--config", "OGR2OGR_USE_ARROW_API", "YES"],
                                     ["-nln", "chosen", "-sql", "SELECT subset FROM {}"]],
                         ids=["plain", "forced", "SQL"])
def test_reprojection_moves_every_point_though_some_rows_have_none(converted, saved, opened, has_place, options):
    path = saved(stations(has_place))
    name = opened(path).GetLayer(0).GetName()
    layer = converted(path, "-t_srs", "EPSG:3857", *(option.format(name) for option in options))
    assert pick(layer, "point") == [pytest.approx(mercator(*place(n))) if has_place(n) else None for n in NUMBERS]


def test_an_archive_is_reprojected_with_the_manuals_remedy(converted, tmp_path):
    archive = tmp_path / "archive.gpkg"
    load(archive, stations(lambda n: n != 1))
    layer = converted(archive, *tables(archive), "-t_srs", "EPSG:3857", "--config", "OGR2OGR_USE_ARROW_API", "NO")
    assert pick(layer, "point") == [None, *(pytest.approx(mercator(*place(n))) for n in NUMBERS[1:])]


@pytest.mark.skipif(VERSION < 3100000, reason="this ogr2ogr is sent by features")
def test_a_layer_whose_rows_all_have_a_place_goes_by_batches(saved, tmp_path):
    result = subprocess.run(["ogr2ogr", "--debug", "on", tmp_path / "out.gpkg", saved(stations())], capture_output=True)
    assert b"Using WriteArrowBatch" in result.stderr


@pytest.mark.parametrize("form, options", [("GPKG", []), ("Parquet", ["-lco", "FID=fid"])])
def test_fids_can_be_preserved(converted, saved, form, options):
    assert [row.GetFID() for row in converted(saved(stations()), "-preserve_fid", *options, form=form)] == [*NUMBERS]


def test_asking_to_preserve_fids_does_not_fail_where_there_is_no_column_for_them(converted, saved):
    assert pick(converted(saved(stations()), "-preserve_fid", form="Parquet"), "subset") == [*NUMBERS]


def test_a_limit_that_cuts_a_batch_keeps_its_values(converted, saved):
    """The second batch has 10 nulls among 70 rows, and is cut to 10 rows."""
    layer = converted(saved(stations()), "-gt", "70", "-limit", "80", form="Parquet")
    assert pick(layer, "land_or_sea_qualifier") == SURFACES[:80]


def test_an_error_that_quotes_raw_bytes_is_still_text(opened, saved):
    path = saved(crex.message("B01001", "\xe9\xff"), "raw.crex")
    with pytest.raises(RuntimeError, match="éÿ"):
        opened(path)
    assert "éÿ" in str(pick(opened(path, LAYOUT="MESSAGES").GetLayer(0), "error"))


def test_opening_for_update_fails_with_the_cause(saved):
    with pytest.raises(RuntimeError, match="the BUFR driver only reads"):
        gdal.OpenEx(saved(stations()), gdal.OF_VECTOR | gdal.OF_UPDATE)
