"""A user's tables reach the drivers and the loader. The folders in layouts/ hold the same made-up entries."""
import os
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest
from osgeo import gdal

from support.bufr import message, text

LAYOUTS = Path(__file__).parent / "layouts"
WMO_RELEASE = Path(__file__).resolve().parents[3] / "shared/wmo-tables"
METCODES = Path(os.environ["METCODES_BUILD"]) / "metcodes"

# At 50.25 N 4.5 W, a flux of -12.3 W m-2 on wet soil.
SOIL_BUFR = message([301200], [(14025, 15), (17550, 16), text("NORTH", 8), (3877, 13), (1, 3)], local_version=1)
SOIL_CREX = b"CREX++ T000103 A000 D01200++ 5025 -00450 NORTH    -0123 1++ 7777"
SOIL = {"field_name": "NORTH", "soil_heat_flux": -12.3, "etat_du_sol": 1}


def ogrinfo(*arguments, **env):
    return subprocess.run(["ogrinfo", "-ro", "-al", *arguments], env={**os.environ, **env}, capture_output=True,
                          text=True, timeout=120)


def written(folder, data):
    (folder / "report").write_bytes(data)
    return str(folder / "report")


@pytest.fixture(params=["wmo", "eccodes", "bufrdc"])
def tables(request):
    return LAYOUTS / request.param


@pytest.mark.parametrize("data", [SOIL_BUFR, SOIL_CREX], ids=["bufr", "crex"])
def test_the_open_option_gives_values_units_and_meanings(tables, data, tmp_path):
    dataset = gdal.OpenEx(written(tmp_path, data), open_options=[f"TABLES={tables}"])
    feature = dataset.GetLayer(0).GetNextFeature()
    assert {name: feature[name] for name in SOIL} == SOIL
    assert feature.GetGeometryRef().GetPoint_2D() == (-4.5, 50.25)
    assert "W m-2" in feature.GetFieldDefnRef("soil_heat_flux").GetAlternativeName()
    domain = dataset.GetFieldDomain(feature.GetFieldDefnRef("etat_du_sol").GetDomainName())
    assert domain.GetEnumeration() == {"-1": "Not a code figure", "0": "Dry", "1": "Wet, with puddles"}


def test_the_variable_reaches_the_driver_and_the_loader(tables, tmp_path):
    report, archive = written(tmp_path, SOIL_BUFR), tmp_path / "soil.gpkg"
    assert "3 01 200 is not in master table 38 or local table 1 of centre 255" in ogrinfo(report).stderr
    assert "soil_heat_flux (Real) = -12.3" in ogrinfo(report, METCODES_TABLES=tables).stdout

    subprocess.run([METCODES, "load", archive, report], env={**os.environ, "METCODES_TABLES": tables}, check=True)
    database = sqlite3.connect(archive)
    (table,) = database.execute("SELECT table_name FROM metcodes_messages").fetchone()
    assert database.execute(f"SELECT {', '.join(SOIL)} FROM {table}").fetchall() == [tuple(SOIL.values())]


def test_the_open_option_wins_over_the_variable(tmp_path):
    ours = shutil.copytree(LAYOUTS / "eccodes", tmp_path / "ours") / "element.table"
    ours.write_text(ours.read_text().replace("|-4000|", "|-3000|"))
    shown = ogrinfo(written(tmp_path, SOIL_BUFR), "-oo", f"TABLES={ours.parent}", METCODES_TABLES=LAYOUTS / "wmo")
    assert "soil_heat_flux (Real) = 87.7" in shown.stdout


def test_tables_are_read_from_a_zip_file(tables, tmp_path):
    packed = shutil.make_archive(tmp_path / "tables", "zip", tables)
    dataset = gdal.OpenEx(written(tmp_path, SOIL_BUFR), open_options=[f"TABLES=/vsizip/{packed}"])
    assert dataset.GetLayer(0).GetNextFeature()["soil_heat_flux"] == -12.3


@pytest.mark.skipif(not WMO_RELEASE.exists(), reason="there is no ../shared")
def test_a_whole_release_of_wmo_changes_no_name_or_value(tmp_path):
    report = written(tmp_path, message([12133, 12101], [(26815, 16), (27015, 16)], master_version=45))
    for shown in (ogrinfo(report), ogrinfo(report, "-oo", f"TABLES={WMO_RELEASE}")):
        assert "ice_temperature (Real) = 268.15\n  air_temperature (Real) = 270.15" in shown.stdout


def doubling(levels):
    return {301200 + level: [301201 + level] * 2 for level in range(levels)} | {301200 + levels: [1001]}


@pytest.mark.parametrize("data", [SOIL_BUFR, SOIL_CREX], ids=["bufr", "crex"])
@pytest.mark.parametrize("sequences, cause", [
    ({301200: [301200]}, "contains itself"),
    ({301200: [1001, 301201], 301201: [101255, 301202], 301202: [1002, 301200]}, "contains itself"),
    ({301200: [301090], 301004: [301200]}, "contains itself"),  # by way of WMO's 3 01 090
    (doubling(30), "expand to more than")], ids=["direct", "indirect", "through_wmo", "doubling"])
def test_a_sequence_without_end_is_refused(sequences, cause, data, tmp_path):
    (tmp_path / "sequence.def").write_text("".join(f'"{name}" = {members}\n' for name, members in sequences.items()))
    shown = ogrinfo(written(tmp_path, data), METCODES_TABLES=tmp_path)
    assert shown.returncode == 1 and cause in shown.stderr
