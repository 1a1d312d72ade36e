import pytest
from osgeo import gdal

from support.bufr import message


@pytest.mark.parametrize("master_version, width, name, value", [
    (19, 16, "rms_specific_band_significnat_wave_height", 1.25), (20, 13, "spectral_period", 12.5)])
def test_a_local_table_for_one_master_version_wins_over_the_general_one(master_version, width, name, value, tmp_path):
    """As in ecCodes' folders local/19-1/98 and local/1/98."""
    (tmp_path / "a.bufr").write_bytes(
        message([22192], [(1250, width)], centre=98, master_version=master_version, local_version=1))
    dataset = gdal.OpenEx(str(tmp_path / "a.bufr"))
    assert dataset.GetLayer(0).GetNextFeature()[name] == value
