import os
import subprocess

import pytest

# Stands between the plugin and GDAL, so that GDAL's real check sees a plugin of the release before its own.
OLDER_PLUGIN = """
#include <dlfcn.h>
extern "C" int GDALCheckVersion(int major, int minor, const char* name) {
  const auto check = reinterpret_cast<int (*)(int, int, const char*)>(dlsym(RTLD_NEXT, "GDALCheckVersion"));
  return check(major, minor - (__builtin_strcmp(name, "metcodes") == 0), name);
}
"""


def formats(**env):
    return subprocess.run("gdalinfo --formats && ogrinfo --formats", shell=True, env={**os.environ, **env},
                          capture_output=True, text=True, check=True)


@pytest.mark.parametrize("driver", ["GRIB2", "BUFR", "CREX"])
def test_the_plugin_adds_its_driver_in_silence(driver):
    result, without = formats(), formats(GDAL_DRIVER_PATH=os.environ["GDAL_DRIVER_PATH"].partition(":")[2] or "disable")
    assert (f"  {driver} -" in result.stdout, result.stderr) == (True, without.stderr)


def test_a_plugin_for_another_release_declines_with_a_message(tmp_path):
    shim = tmp_path / "older.so"
    subprocess.run(["g++", "-shared", "-fPIC", "-xc++", "-", "-o", shim], input=OLDER_PLUGIN, text=True, check=True,
                   env={**os.environ, "LD_PRELOAD": ""})
    result = formats(LD_PRELOAD=f"{os.environ.get('LD_PRELOAD', '')} {shim}")
    assert "metcodes was compiled against GDAL" in result.stderr
    assert [name for name in ("GRIB2", "BUFR", "CREX", "GRIB", "GPKG") if f"  {name} -" in result.stdout] == [
        "GRIB", "GPKG"]


def test_highway_itself_finds_which_instructions_the_processor_has():
    plugin = os.environ["METCODES_BUILD"] + "/plugins/gdal_metcodes.so"
    symbols = subprocess.check_output(["nm", "-C", plugin], text=True).splitlines()
    assert [line.split()[-2] for line in symbols if "hwy::SupportedTargets()" in line] == ["U"]
