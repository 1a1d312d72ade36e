"""OPERA's and the Canadian layouts, which have neither code tables nor CREX. The entries in layouts/ are made up."""
import shutil
from pathlib import Path

import pytest
from osgeo import gdal

from support.bufr import message, text
from support.layers import pick

LAYOUTS = Path(__file__).parent / "layouts"
FIELDS = [(14025, 15), (17550, 16), text("NORTH", 8), (3877, 13), (1, 3)]
SOIL = ("NORTH", -12.3, 1, (-4.5, 50.25))


@pytest.fixture
def read(tmp_path):
    """Some columns of a message's first row, or the error."""
    def read_message(tables, data, *columns):
        (tmp_path / "report.bufr").write_bytes(data)
        gdal.UseExceptions()
        try:
            dataset = gdal.OpenEx(str(tmp_path / "report.bufr"), open_options=[f"TABLES={tables}"])
        except RuntimeError as error:
            return str(error)
        return pick(dataset.GetLayer(0), *columns or ("field_name", "soil_heat_flux", "etat_du_sol", "point"))[0]
    return read_message


@pytest.fixture
def copy(tmp_path):
    return lambda layout: shutil.copytree(LAYOUTS / layout, tmp_path / layout)


def soil(**header):
    return message([301200], FIELDS, **{"local_version": 1, **header})


@pytest.mark.parametrize("layout", ["opera", "canadian"])
def test_a_folder_gives_its_elements_and_sequences(read, layout):
    assert read(LAYOUTS / layout, soil()) == SOIL


@pytest.mark.parametrize("number, header, applies", [
    (85, {"centre": 85}, True), (85, {"centre": 85, "subcentre": 3}, True), (85, {"centre": 247}, False),
    (85, {"centre": 85, "local_version": 2}, False), (65535, {"centre": 255, "subcentre": 255, "edition": 3}, True),
    (65535, {"centre": 65535, "edition": 2}, True), (65535, {"centre": 255}, False), (291, {"centre": 291}, True)])
def test_operas_names_give_the_centre_with_256_times_the_subcentre_and_the_version(read, copy, number, header, applies):
    folder = copy("opera")
    for path in list(folder.iterdir()):
        path.rename(folder / path.name.replace("255", str(number)))
    found = read(folder, soil(**header))
    assert found == SOIL if applies else "3 01 200 is not in master table" in found


@pytest.mark.parametrize("change", [
    lambda table: table.replace("\n", "\r\n").encode(), lambda table: table.encode("utf-16"),
    lambda table: table.replace("- 4", "\u20134").encode("cp1252"), lambda table: table.replace(";", ",").encode(),
    lambda table: table.replace(";", "\t").encode(), lambda table: table.replace("\n", ";;\n").encode(),
    lambda table: f"Our table of 2024\nF;X;Y;A;B;C\n{table};;;;;\n".encode()],
    ids=["crlf", "utf-16", "windows", "commas", "tabs", "empty columns", "title"])
def test_operas_tables_may_come_from_a_spreadsheet(read, copy, change):
    folder = copy("opera")
    for path in folder.iterdir():
        path.write_bytes(change(path.read_text(encoding="utf-8")))
    assert read(folder, soil()) == SOIL


def test_a_local_table_of_operas_may_redefine_an_element_of_wmos(read, tmp_path):
    (tmp_path / "localtabb_247_8.csv").write_text("0;21;036;Rain rate;mm/h;2;0;16\n")
    data = message([21036], [(1250, 16)], centre=247, local_version=8)
    assert read(tmp_path, data, "radar_rainfall_intensity") == 12.5


def test_operas_copy_of_a_master_table_leaves_its_faulty_entries_to_the_built_in_one(read, tmp_path):
    (tmp_path / "bufrtabb_13.csv").write_text("0;1;1;Block;Numeric;0;0;seven\n0;12;101;Temperature;K;1;0;16\n")
    (tmp_path / "bufrtabd_13.csv").write_text("3;01;001;0;01;002\n;;;0;01;x\n;;;0;01;002\n")
    for version, kelvin in ((13, 2731.5), (14, 273.15)):
        data = message([301001, 12101], [(6, 7), (260, 10), (27315, 16)], master_version=version)
        assert read(tmp_path, data, "block_number", "station_number", "air_temperature") == (6, 260, kelvin)


def test_a_canadian_table_yields_to_the_built_in_ones(read):
    assert read(LAYOUTS / "canadian", message([12101], [(27315, 16)]), "air_temperature") == 273.15


def test_a_fault_in_a_canadian_copy_of_wmos_entry_costs_nothing(read, copy):
    folder = copy("canadian")
    for name, line in (("table_b_bufr", "012103 DEWPOINT K 2 0 16\n"), ("table_d_bufr", "301023 005002 ??\n")):
        (folder / name).write_text(line + (folder / name).read_text())
    assert read(folder, soil()) == SOIL


def test_of_canadian_tables_the_nearest_version_and_the_english_one_win(read, copy):
    folder = copy("canadian")
    table = (folder / "table_b_bufr").read_text()
    (folder / "table_b_bufr_f").write_text(table.replace("FIELD NAME", "NOM DU PRE"))
    assert read(folder, soil()) == SOIL
    (folder / "table_b_bufr-13").write_text(table.replace("-4000", "-3000"))
    (folder / "table_b_bufr-35").write_text(table.replace("-4000", "-2000"))
    assert [read(folder, soil(master_version=version), "soil_heat_flux") for version in (11, 38)] == [87.7, 187.7]


@pytest.mark.parametrize("name, content, cause", [
    ("localtabb_255_1.csv", "0;1;200;Name;K;0;0\n", "line 1: expected F;X;Y;name"),
    ("localtabb_255_1.csv", "0;1;200;Name;K;0;0;8\n0;1;201;Name;K;0;1.5;8\n", 'line 2: the reference value is "1.5"'),
    ("localtabb_255_1.csv", "0,1,200,Name,K,0,-1,024,8\n", "line 1: a number follows the width"),
    ("localtabb_255_1.csv", "0;1;256;Name;K;0;0;8\n", "line 1: 0 1 256 is not a descriptor"),
    ("localtabb_255_1.csv", "<html>404</html>\n", "no line begins with a descriptor"),
    ("localtabd_255_1.csv", ";;;0;01;001\n", "line 1: a member stands before the first sequence"),
    ("localtabd_255_1.csv", "3;01;200;0;01;001\n#N/A;;;0;01;002\n", "line 2: the descriptor's F is"),
    ("table_b_bufr", "* Remark\n012200 SOIL HEAT K 1 0 12\n", "line 2: the scale in columns 64 to 66"),
    ("table_d_bufr", "301200\n", "line 1: expected a sequence and its members")])
def test_an_error_names_the_file_the_line_and_the_cause(read, tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    assert f"{name}: {cause}" in read(tmp_path, soil())


def test_a_folder_in_no_known_layout_gets_an_error_that_names_them(read, tmp_path):
    shutil.copy(LAYOUTS / "opera/localtabb_255_1.csv", tmp_path / "radar.csv")
    error = read(tmp_path, soil())
    for files in ("WMO's CSV", "element.table", "B*.txt", "localtabb_CENTRE_VERSION.csv", "table_b_bufr"):
        assert files in error
