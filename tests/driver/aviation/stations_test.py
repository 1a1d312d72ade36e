"""The built-in aerodromes, and the option STATIONS."""
import pytest

from support.layers import pick
from support.reports import compressed, loop, report, when, where

METARS = "YUDO 101220Z NIL=\nEGLL 101220Z NIL=\nKJFK 101220Z NIL=\n"
LIST = "station_id,name,latitude,longitude,elevation\nYUDO,Donlön,52.375,-31.95,30\nEGLL,Moved,1.5,2.5,\n"
SAVED = {
    "plain": LIST.encode(),
    "Excel's UTF-8": LIST.replace("\n", "\r\n").encode("utf-8-sig"),
    "semicolons and decimal commas": LIST.replace(",", ";").replace(".", ",").encode("cp1252"),
    "Unicode text": LIST.replace(",", "\t").encode("utf-16"),
    "title and empty rows": ("sep=,\nOur stations,,,,\n,,,,\n" + LIST + ",,,,\nEHAM,No place,,,\n").encode(),
    "other headings": 'No,Lon (°E),Lat (°N),ICAO,Station Name,Elev (ft)\n1,328.05,"52,375", yudo ,"Donlön",98.4252\n'
                      "2,2.5,1.5,EGLL,Moved,N/A".encode(),
    "minutes and seconds": LIST.replace("52.375,-31.95", "52°22′30″N,31 57 W").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_list_as_a_spreadsheet_saves_it_comes_before_the_built_in_one(opened, saved, form):
    own, moved, built_in = pick(opened(METARS, STATIONS=saved(SAVED[form])).GetLayer(0), "point", "station_name",
                                "elevation")
    assert own == (pytest.approx((-31.95, 52.375)), "Donlön", pytest.approx(30))
    assert moved == ((2.5, 1.5), "Moved", None)
    assert built_in[0] == pytest.approx((-73.78, 40.64), abs=0.03)


@pytest.mark.parametrize("text, cause", [
    ("YUDO,52,-31\n", "needs a heading row"), ("icao,lat,lon\nYUDO,95,-31\n", 'line 2: the latitude is "95"'),
    ("icao,lat,lon\nYUDO,52,\n", "line 2: the longitude"),
    ("icao,lat,lon\nYUDO,52,3,-31,9\n", "line 2: it has more cells"),
    ("icao,lat,lon\nYUDO,52,3\nYUDO,53,3\n", "line 3: YUDO is listed before"), ("icao,lat,lon\n", "no station"),
    ("icao;lat;lon;elevation\nYUDO;52;3;1,234\n", "line 2: the elevation"), ("PK\3\4", "save it as CSV"),
    ("icao;lat;lon;elevation\nYUDO;52,3;3;1.234\n", "line 2: the elevation")])
def test_a_fault_in_the_list_is_named(opened, saved, text, cause):
    with pytest.raises(RuntimeError, match=cause):
        opened(METARS, STATIONS=saved(text.encode()))


def test_a_list_that_is_not_there_is_named(opened, tmp_path):
    with pytest.raises(RuntimeError, match="none.csv"):
        opened(METARS, STATIONS=tmp_path / "none.csv")


def test_the_built_in_aerodromes_lie_in_their_part_of_the_world(opened):
    known = {"PAOR": (-141.9, 63.0), "VHHH": (113.9, 22.3), "YSSY": (151.2, -33.9), "SCEL": (-70.8, -33.4),
             "EGLC": (0.05, 51.5), "ZBAA": (116.6, 40.1), "KFHU": (-110.3, 31.6)}
    places = dict(pick(opened("".join(f"{code} 101220Z NIL=" for code in known)).GetLayer(0), "station_id", "point"))
    assert places == {code: pytest.approx(place, abs=0.1) for code, place in known.items()}


def synop(number, *place):
    return [(1001, 6), (1002, number), *when(), *place, (12101, 280.0), loop([(20011, 2)], [(20011, 4)])]


@pytest.mark.parametrize("options, layer", [({}, 0), ({}, 1), ({}, "surface"), ({"LAYOUT": "FLAT"}, 0),
                                            ({"LAYOUT": "VALUES"}, 0), ({"COLUMNS": "air_temperature"}, 0)])
def test_it_places_bufr_reports_that_have_no_position_and_no_others(opened, saved, options, layer):
    stations = saved(b"wmo,lat,lon\n6260,52.1,5.18\n06240,52.3,4.77\n")
    data = compressed(synop(260, *where(None, None)), synop(240, *where(9, 49)), synop(999, *where(None, None)))
    dataset = opened(data + report(*synop(240)), MONTH=None, STATIONS=stations, **options)
    found = dataset.GetLayer(layer)
    places = {(message, subset): point for message, subset, point in pick(found, "message", "subset", "point")}
    assert places.pop((2, 1), (4.77, 52.3)) == (4.77, 52.3)  # of another template, so not in every layer
    assert places == {(1, 1): (5.18, 52.1), (1, 2): (9, 49), (1, 3): None}
    found.SetIgnoredFields(["subset"])
    found.ResetReading()
    assert found.GetNextFeature().GetGeometryRef().GetPoint_2D() == (5.18, 52.1)


def test_it_places_a_bufr_report_by_its_icao_code(opened, saved):
    data = report((1063, "YUDO"), *when(), (12023, 10))
    assert pick(opened(data, MONTH=None, STATIONS=saved(LIST.encode())).GetLayer("surface"),
                "point") == [(-31.95, 52.375)]
