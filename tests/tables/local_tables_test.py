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


@pytest.mark.parametrize("local_version", [0, 1])
def test_meteo_frances_table_is_for_master_version_14(local_version, tmp_path):
    """As in wreport's B0000000000085014001.txt: 0 11 232 has scale 1, reference value -4096 and 13 bits."""
    for version in (14, 15):
        (tmp_path / f"{version}.bufr").write_bytes(
            message([11232], [(4096 + 125, 13)], centre=85, master_version=version, local_version=local_version))
    dataset = gdal.OpenEx(str(tmp_path / "14.bufr"))
    assert dataset.GetLayer(0).GetNextFeature()["minimum_mean_wind_speed"] == 12.5
    gdal.UseExceptions()
    with pytest.raises(RuntimeError, match="0 11 232 is not in master table 15"):
        gdal.OpenEx(str(tmp_path / "15.bufr"))


@pytest.mark.parametrize("unit, shown, kelvin", [("C", "C", 285.65), ("Kelvin", "K", 12.5)])
def test_a_table_that_changes_only_the_unit_of_one_of_wmos_elements_is_followed(unit, shown, kelvin, tmp_path):
    (tmp_path / "t").mkdir()
    (tmp_path / "t/b.csv").write_text(
        "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n"
        f"012104,Air temperature at 2 m,{unit},2,0,16\n")
    (tmp_path / "a.bufr").write_bytes(message([1001, 1002, 12104], [(6, 7), (260, 10), (1250, 16)]))
    dataset = gdal.OpenEx(str(tmp_path / "a.bufr"), open_options=[f"TABLES={tmp_path / 't'}"])
    feature = dataset.GetLayer(0).GetNextFeature()
    assert feature["air_temperature_at_2m"] == 12.5
    assert feature.GetFieldDefnRef("air_temperature_at_2m").GetAlternativeName().endswith(f"[{shown}]")
    assert dataset.GetLayerByName("surface").GetNextFeature()["air_temperature"] == kelvin
