"""Meteosat's nominal grids. Extents are those of EUMETSAT's grid definitions, as satpy's areas also have them."""
import pytest

from support import grib2 as g

SEVIRI = 3000.403165817
MODES = [0, 64, 128, 192]
# Side, Xp, dx, pixel size, and the pixels from the western and northern edges to the satellite.
GRIDS = {"MSG 1 km": (11136, 5566, 10867, SEVIRI / 3, 5570.5), "MSG 3 km": (3712, 1856, 3622, SEVIRI, 1856.5),
         "MSG 9 km": (1237, 619, 1207, SEVIRI * 3, 618.5), "MTG 500 m": (22272, 11136, 21737, 500, 11136),
         "MTG 1 km": (11136, 5568, 10868, 1000, 5568), "MTG 2 km": (5568, 2784, 5434, 2000, 2784),
         "MTG 32 km": (348, 174, 340, 32000, 174)}


def view(opened, size, centre, diameter, mode, options={}, **more):
    return opened(g.blank(g.space_view(size, centre, (diameter, diameter), scanning=mode, **more)), **options)


def assert_place(dataset, name, columns=0, rows=0):
    """The dataset starts so many columns and rows into the full disc."""
    step, edge = GRIDS[name][3:]
    assert dataset.GetGeoTransform() == pytest.approx(
        ((columns - edge) * step, step, 0, (edge - rows) * step, 0, -step), abs=1e-3)
    assert (dataset.GetMetadataItem("GRIB_GEOMETRY"), dataset.GetMetadataItem("GRIB_NOMINAL_GRID")) == ("NOMINAL", name)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", GRIDS)
def test_a_full_disc_has_one_extent_in_every_scanning_mode(opened, warnings, name, mode):
    side, centre, diameter = GRIDS[name][:3]
    dataset = view(opened, (side, side), (centre, centre), diameter, mode)
    assert_place(dataset, name)
    crs = dataset.GetSpatialRef()
    assert (crs.GetProjParm("satellite_height"), crs.GetSemiMajor()) == (
        (35785831, 6378169) if "MSG" in name else (35786400, 6378137))
    assert not warnings


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", GRIDS)
def test_a_sector_lies_at_its_origin_in_the_full_disc(opened, name, mode):
    side, centre, diameter = GRIDS[name][:3]
    origin = side - 100 - 8 if mode & 128 else 100, side - 30 - 6 if mode & 64 else 30
    assert_place(view(opened, (8, 6), (centre, centre), diameter, mode, sector=origin), name, 100, 30)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["MSG 3 km", "MSG 9 km", "MTG 2 km"])
def test_a_sector_may_count_to_the_satellite_from_its_own_corner(opened, name, mode):
    side, centre, diameter = GRIDS[name][:3]
    cut = side - 100 - 8 if mode & 128 else 100, side - 30 - 6 if mode & 64 else 30
    assert_place(view(opened, (8, 6), (centre - cut[0], centre - cut[1]), diameter, mode), name, 100, 30)


@pytest.mark.parametrize("name, centre, diameter", [
    ("MTG 2 km", 2784, 5433), ("MTG 2 km", 2784.5, 5440), ("MTG 2 km", 2783.5, 5568), ("MTG 2 km", 2784, None),
    ("MTG 1 km", 5568, 10866), ("MSG 3 km", 1857, 3622), ("MSG 3 km", 1855, 3623)])
def test_a_full_disc_is_known_however_its_producer_rounds_and_counts(opened, warnings, name, centre, diameter):
    assert_place(view(opened, (GRIDS[name][0],) * 2, (centre, centre), diameter, 0), name)
    assert not warnings


@pytest.mark.parametrize("side, diameter, longitude", [(5424, 5423, -75), (5424, 5423, 0), (5500, 5434, 140.7),
                                                       (100, 5434, 128.2)])
def test_other_satellites_follow_their_header(opened, warnings, side, diameter, longitude):
    dataset = view(opened, (side, side), (side / 2,) * 2, diameter, 0, place=(0, longitude))
    assert (dataset.GetMetadataItem("GRIB_GEOMETRY"), dataset.GetMetadataItem("GRIB_NOMINAL_GRID")) == ("HEADER", None)
    assert not warnings


def test_a_full_disc_whose_diameter_contradicts_its_size_gets_a_warning(opened, warnings):
    assert view(opened, (5568, 5568), (2784, 2784), 4000, 64).GetMetadataItem("GRIB_GEOMETRY") == "HEADER"
    assert len(warnings) == 1 and "MTG 2 km" in warnings[0]


def test_a_stated_pixel_origin_overrides_the_nominal_centre(opened):
    assert_place(view(opened, (3712, 3712), (1856, 1856), 3622, 0, {"PIXEL_ORIGIN": 1}), "MSG 3 km", 1, 1)


def test_the_shift_of_old_images_is_for_the_second_generation_only(opened, warnings):
    assert_place(view(opened, (348, 348), (174, 174), 340, 64, {"PRE_2017_SHIFT": "YES"}), "MTG 32 km")
    assert "left out" in warnings[0]
