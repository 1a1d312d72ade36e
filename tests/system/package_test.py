"""Builds a clone, installs it in a home folder and packs it, deletes the clone, and then uses what was installed.

The clone holds what is committed, not the working tree.
"""
import os
import re
import shutil
import sqlite3
from pathlib import Path

import pytest

from docs.pages import blocks
from system.programs import ROOT, SAMPLES, open_folder, output, without_plugin


@pytest.fixture(scope="module")
def home():
    with open_folder() as (home, user):
        clone = home / "checkout"
        output("git", "clone", "-q", ROOT.as_uri(), clone)

        # With the options of the tests' own build, ccache has every object.
        output("cmake", "--preset", "release", "-DCMAKE_COMPILE_WARNING_AS_ERROR=ON", cwd=clone)
        output(clone / "run", "build")
        output("cpack", "-G", "DEB", "--config", clone / "build/CPackConfig.cmake", cwd=home)
        output("cmake", "--install", clone / "build", env={**os.environ, "DESTDIR": home / "staged"})
        if user:
            output("chown", "-R", user["user"], clone)
        printed = output("cmake", "--install", clone / "build", "--prefix", home / "my tools", cwd=home, **user)
        (home / "advice.txt").write_text(printed)
        shutil.rmtree(clone)
        yield home


@pytest.fixture(scope="module")
def package(home):
    (package,) = home.glob("metcodes_*.deb")
    output("dpkg-deb", "--extract", package, home / "unpacked")
    return package


def check_main_job(prefix, env, scratch):
    assert "Driver: GRIB2/" in output("gdalinfo", SAMPLES / "cloud_mask.grib2", env=env)
    output("ogr2ogr", scratch / "converted.gpkg", SAMPLES / "ascat.bufr", env=env)
    output(prefix / "bin/metcodes", "load", scratch / "archive.gpkg", SAMPLES / "ascat.bufr", env=env)
    for name in ("converted.gpkg", "archive.gpkg"):
        assert sqlite3.connect(scratch / name).execute("SELECT count(time) FROM ascat").fetchone() == (44 * 22,)


def test_a_home_folder_runs_the_main_job(home, tmp_path):
    (home / ".gdal").mkdir()
    (home / ".gdal/gdalrc").write_text(f"[configoptions]\nGDAL_DRIVER_PATH={home}/my tools/lib/gdalplugins\n")
    check_main_job(home / "my tools", without_plugin(HOME=str(home), GDAL_DRIVER_PATH=None), tmp_path)


def test_the_advice_for_a_home_folder_keeps_gdals_own_plugins(home):
    (line,) = re.findall("export .*", (home / "advice.txt").read_text())
    (plugin,) = (home / "staged").rglob("gdal_metcodes.so")
    for before, kept in (None, f"/{plugin.parent.relative_to(home / 'staged')}"), ("/other", "/other"):
        assert output("sh", "-c", line + '; echo "$GDAL_DRIVER_PATH"', env=without_plugin(GDAL_DRIVER_PATH=before)) == (
            f"{home}/my tools/lib/gdalplugins:{kept}\n")


def test_the_package_runs_the_main_job_from_gdals_own_plugin_folder(home, package, tmp_path):
    (plugin,) = (home / "unpacked").rglob("gdal_metcodes.so")
    folder = Path("/") / plugin.parent.relative_to(home / "unpacked")
    library = re.search(r"libgdal\S+ => (\S+)", output("ldd", plugin))[1]
    assert os.fsencode(folder) + b"\0" in Path(library).read_bytes()
    check_main_job(home / "unpacked/usr", without_plugin(GDAL_DRIVER_PATH=str(plugin.parent)), tmp_path)


def test_an_install_for_everyone_puts_the_plugin_where_the_package_does(home, package, tmp_path):
    (plugin,) = (home / "staged").rglob("gdal_metcodes.so")
    assert (home / "unpacked" / plugin.relative_to(home / "staged")).exists()
    check_main_job(home / "staged/usr/local", without_plugin(GDAL_DRIVER_PATH=str(plugin.parent)), tmp_path)


def test_the_package_depends_on_what_it_links_and_on_no_peer(package):
    depends = output("dpkg-deb", "--field", package, "Depends")
    for library in ("libgdal", "libproj", "libsqlite3-0 (>= 3.35)", "libopenjp2", "libaec"):
        assert library in depends
    assert not re.search("eccodes|wreport|g2c|-dev", depends)
    assert "ldconfig" in output("dpkg-deb", "--info", package, "postinst")
    assert "Inst metcodes" in output("apt-get", "install", "--simulate", "--reinstall", package)


def test_the_package_has_the_manual_page_and_the_licence(home, package):
    assert ".TH METCODES" in output("zcat", "-f", *(home / "unpacked/usr/share/man/man1").glob("metcodes.1*")).upper()
    assert "MIT" in (home / "unpacked/usr/share/doc/metcodes/copyright").read_text()


def test_the_documented_program_builds_against_the_cmake_package(home, tmp_path):
    for language, name in (("cmake", "CMakeLists.txt"), ("cpp", "example.cpp")):
        (tmp_path / name).write_text(blocks(ROOT / "docs/library.md", language)[0])
    output("cmake", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={home}/my tools", ".", cwd=tmp_path)
    output("ninja", cwd=tmp_path)
    lines = output(tmp_path / "example", cwd=SAMPLES).splitlines()
    assert (len(lines), lines[0]) == (27, "-21.9 64.13 276.1")
    assert re.fullmatch(r"Cloud mask: [1-9]\d* cloudy pixels", lines[-1])


def test_the_library_exports_only_its_interface(home):
    (library,) = (home / "my tools").rglob("libmetcodes.so")
    symbols = output("nm", "-DC", "--defined-only", library).splitlines()
    assert any("read_observations" in symbol for symbol in symbols)
    assert [symbol for symbol in symbols if re.search(r"metcodes::(?!v1::)", symbol)] == []
