"""METARs beside MetPy, wherever it parses the group."""
import math
import re
from pathlib import Path

import pytest
from metpy.io.metar import ParseError, parse_metar
from metpy.units import units
from osgeo import gdal

from support.aviation import metars
from support.layers import rows

CORPUS = sorted((Path(__file__).resolve().parents[3] / "shared/corpus/aviation").glob("metar_*.txt"))
KNOT, FOOT, INCH = (units(unit).to_base_units().m for unit in ("knot", "foot", "inHg"))


def peer_values(report):
    """In our names and units. With no list of stations, MetPy would fetch one."""
    peer = parse_metar(report, 2024, 3, station_metadata={})
    layers = [(getattr(peer, f"skyc{n}"), getattr(peer, f"skylev{n}") * FOOT) for n in (1, 2, 3, 4)]
    values = {
        "station_id": peer.station_id, "time": f"{peer.date_time:%Y/%m/%d %H:%M:%S}+00",
        "wind_direction": peer.wind_direction, "wind_speed": peer.wind_speed * KNOT, "wind_gust": peer.wind_gust * KNOT,
        "visibility": 10000 if peer.visibility == 9999 else peer.visibility,  # 15.6.3: 9999 is 10 km or more
        "air_temperature": peer.temperature + 273.15, "dewpoint_temperature": peer.dewpoint + 273.15,
        "altimeter_setting": peer.altimeter * INCH,
        "weather": " ".join(group for group in (peer.current_wx1, peer.current_wx2,
                                                peer.current_wx3) if group == group),
        "vertical_visibility": layers[0][1] if layers[0][0] == "VV" else math.nan,
        "clouds": [(amount, round(base, 2)) for amount, base in layers if amount in ("FEW", "SCT", "BKN", "OVC")]}
    return {key: value for key, value in values.items() if value == value and value not in ("", [])}


def compare(path):
    """Gives how many values agree, by name."""
    gdal.UseExceptions()
    dataset = gdal.OpenEx(str(path), open_options=["MONTH=2024-03"])
    clouds, counts = {}, {}
    for row in rows(dataset.GetLayerByName("metar_text_clouds")):
        clouds.setdefault(row["message"], []).append((row["cloud_amount"], round(row["cloud_base_height"] or 0, 2)))
    for row in rows(dataset.GetLayerByName("metar_text")):
        row["clouds"] = clouds.get(row["message"])
        try:
            expected = peer_values(row["report"])
        except ParseError:
            continue
        for key, value in expected.items():
            # MetPy has the whole degrees, and we the tenths of the remarks.
            margin = 0.501 if "temperature" in key and re.search(r" T[01]\d{3}", row["report"]) else 1e-6
            wanted = pytest.approx(value, abs=margin, rel=1e-6) if isinstance(value, float) else value
            assert row[key] == wanted, (key, row["report"])
            counts[key] = counts.get(key, 0) + 1
    return counts


def test_seeded_reports_agree(tmp_path):
    path = tmp_path / "seeded.txt"
    path.write_text("\n".join(metars(3000)))
    counts = compare(path)
    assert counts["time"] == counts["altimeter_setting"] == counts["visibility"] == 3000
    assert len(counts) == 12 and min(counts.values()) > 100


@pytest.mark.parametrize("path", [path for path in CORPUS if path.stem != "metar_sa"], ids=lambda path: path.stem)
def test_the_corpus_agrees(path):
    assert compare(path)["wind_speed"] > 0
