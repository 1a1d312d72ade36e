"""The standard layers of real files, beside what ecCodes reads from them. It needs ../shared."""
import math
from pathlib import Path

import eccodes
import pytest

from support.layers import pick

CORPUS = Path(__file__).resolve().parents[4] / "shared/corpus/bufr"
pytestmark = pytest.mark.skipif(not CORPUS.exists(), reason="there is no corpus")


def by_eccodes(name, key):
    """For each message, the values of a key, with one for each subset of compressed data. Missing is None."""
    with open(CORPUS / name, "rb") as file:
        while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
            eccodes.codes_set(handle, "unpack", 1)
            values = list(eccodes.codes_get_double_array(handle, key))
            if eccodes.codes_get(handle, "compressedData") and len(values) == 1:
                values *= eccodes.codes_get(handle, "numberOfSubsets")
            eccodes.codes_release(handle)
            yield [None if value == eccodes.CODES_MISSING_DOUBLE else value for value in values]


def ranks(key, count):
    return [f"#{rank}#{key}" for rank in range(1, count + 1)]


ALL, EVERY_SECOND = slice(None), slice(None, None, 2)
# Three frequencies at each point, each with its value and its error; the third is the corrected one.
CORRECTED = slice(4, None, 6)


@pytest.mark.parametrize("name, layer, column, keys, part, factor", [
    ("S-GRM_*", "occultation_levels", "bending_angle", ["bendingAngle"], CORRECTED, 1),
    ("S-GRM_*", "occultation_levels", "refractivity", ["atmosphericRefractivity"], EVERY_SECOND, 1),
    ("rada_250.bufr", "occultation_levels", "bending_angle", ["bendingAngle"], ALL, 1),
    ("j2eo_216.bufr", "altimetry", "wave_height", ["kuBandSignificantWaveHeight"], ALL, 1),
    ("j2eo_216.bufr", "altimetry", "wind_speed", ["windSpeedFromAltimeter"], ALL, 1),
    ("2_jaso_214.bufr", "altimetry", "wave_height", ["#1#significantWaveHeight"], ALL, 1),
    ("2_jaso_214.bufr", "altimetry", "wind_speed", ["#1#windSpeedAt10M"], ALL, 1),
    ("ocea_132.bufr", "ocean_levels", "water_temperature", ["oceanographicWaterTemperature"], ALL, 1),
    ("ocea_132.bufr", "ocean_levels", "depth", ["depthBelowWaterSurface"], ALL, 1),
    ("ocea_133.bufr", "ocean_levels", "salinity", ["salinity"], ALL, 1),
    ("tropical_cyclone.bufr", "cyclones", "central_pressure", "pressureReducedToMeanSeaLevel", ALL, 1),
    ("tropical_cyclone.bufr", "cyclones", "max_wind_speed", "windSpeedAt10M", ALL, 1),
    ("JUBE99_EGRR.bufr", "hazards", "top", ["height"], slice(3, None, 2), 1),
    ("amv-meteosat-9.bufr", "satellite_winds", "confidence", ["#1#windSpeed->percentConfidence"], ALL, 1),
    ("temp_101.bufr", "upper_air", "geopotential_height", ["nonCoordinateGeopotential"], ALL, 1 / 9.80665)])
def test_a_column_has_the_values_that_eccodes_reads(opened, name, layer, column, keys, part, factor):
    (path,) = CORPUS.glob(name)
    if isinstance(keys, str):  # of compressed steps, whose number differs between messages
        steps = [int(factors[0]) + 1 for factors in by_eccodes(path.name, "delayedDescriptorReplicationFactor")]
        keys = ranks(keys, min(steps))
        found = pick(opened(path).GetLayerByName(layer), column, "lead_hours")
        ours = [value for value, hours in found if hours < 6 * min(steps)]
    else:
        ours = pick(opened(path).GetLayerByName(layer), column)
    theirs = [value * factor for key in keys for values in by_eccodes(path.name, key) for value in values[part]
              if value is not None]
    assert theirs and sorted(value for value in ours if value is not None) == pytest.approx(sorted(theirs), rel=1e-9)


def test_each_track_runs_through_its_members_centres(opened):
    dataset = opened(CORPUS / "tropical_cyclone.bufr")
    centres = {}
    for message, subset, point in pick(dataset.GetLayerByName("cyclones"), "message", "subset", "point"):
        centres.setdefault((message, subset), []).append(point)
    tracks = list(dataset.GetLayerByName("cyclone_tracks"))
    assert len(tracks) == sum(len(values) for values in by_eccodes("tropical_cyclone.bufr", "ensembleMemberNumber"))
    for track in tracks:
        points = [point for point in centres[track["message"], track["subset"]] if point]
        length = sum(math.hypot(math.remainder(b[0] - a[0], 360), b[1] - a[1]) for a, b in zip(points, points[1:]))
        assert track.GetGeometryRef().Length() == pytest.approx(length)
