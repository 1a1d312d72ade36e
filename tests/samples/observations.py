#!/usr/bin/python3
"""Write the BUFR and CREX samples into a folder. Every value is made up: they show one imaginary Atlantic storm."""
import argparse
import math
import sys
from datetime import timedelta
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support.bufr import TIME, bulletin, encode  # noqa: E402

STORM = (-22.0, 50.0)
KM_PER_DEGREE = 111.2
METOP_B, METEOSAT_10, EUMETSAT = 3, 57, 254
TOWNS = [("REYKJAVIK", -21.9, 64.13), ("TORSHAVN", -6.77, 62.01), ("BERGEN", 5.33, 60.39), ("OSLO", 10.75, 59.91),
         ("STOCKHOLM", 18.07, 59.33), ("STORNOWAY", -6.39, 58.21), ("ABERDEEN", -2.1, 57.15),
         ("COPENHAGEN", 12.57, 55.68), ("DUBLIN", -6.26, 53.35), ("VALENTIA", -10.24, 51.94), ("LONDON", -0.13, 51.51),
         ("AMSTERDAM", 4.9, 52.37), ("BERLIN", 13.4, 52.52), ("WARSAW", 21.01, 52.23), ("BREST", -4.49, 48.39),
         ("PARIS", 2.35, 48.86), ("ZURICH", 8.54, 47.38), ("VIENNA", 16.37, 48.21), ("BORDEAUX", -0.58, 44.84),
         ("A CORUNA", -8.41, 43.36), ("MARSEILLE", 5.37, 43.3), ("ROME", 12.5, 41.9), ("MADRID", -3.7, 40.42),
         ("LISBON", -9.14, 38.72), ("PALMA", 2.65, 39.57), ("PONTA DELGADA", -25.67, 37.74)]
STANDARD_LEVELS = [1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100, 70, 50]


def from_storm(lon, lat):
    """Kilometres east and north of the storm's centre."""
    return (lon - STORM[0]) * KM_PER_DEGREE * math.cos(math.radians(lat)), (lat - STORM[1]) * KM_PER_DEGREE


def wind(lon, lat, westerly=3.0):
    """The speed of a vortex in a westerly flow, and the direction it comes from."""
    x, y = from_storm(lon, lat)
    turning = 46 * 300 / (300 ** 2 + x * x + y * y)
    east, north = westerly - turning * y, turning * x
    return round(math.hypot(east, north), 1), round(math.degrees(math.atan2(-east, -north))) % 360 or 360


def place(lon, lat, time=TIME):
    return {"longitude": round(lon, 2), "latitude": round(lat, 2), **clock([time], "minute")}


def clock(times, last):
    parts = ["year", "month", "day", "hour", "minute", "second"]
    return {part: [getattr(time, part) for time in times] for part in parts[:parts.index(last) + 1]}


def surface(lon, lat):
    distance = math.hypot(*from_storm(lon, lat))
    speed, direction = wind(lon, lat)
    temperature = round(312 - 0.56 * lat + 1.5 * math.sin(lon / 7), 1)
    return {**place(lon, lat), "stationType": 1, "airTemperature": temperature,
            "dewpointTemperature": round(temperature - 1 - distance / 600, 1),
            "pressureReducedToMeanSeaLevel": round(102200 - 5000 * math.exp(-distance / 900), -1),
            "windSpeed": speed, "windDirection": direction, "cloudCoverTotal": 100 if distance < 1500 else 25,
            "presentWeather": 61 if distance < 1200 else 2}


def ascat():
    rows = []
    for line in range(44):
        for cell in range(22):
            lat = 39.5 + 0.45 * line + 0.06 * cell
            across = (cell - 10.5) * 50 - (line - 22) * 9
            lon = STORM[0] + across / KM_PER_DEGREE / math.cos(math.radians(lat))
            speed, direction = wind(lon, lat)
            time = TIME + timedelta(seconds=7 * line)
            rows.append({**place(lon, lat), **clock([time], "second"), "centre": EUMETSAT,
                         "satelliteIdentifier": METOP_B, "satelliteInstruments": 190, "orbitNumber": 59560,
                         "crossTrackCellNumber": cell + 1, "beamIdentifier": [1, 2, 3], "landFraction": [0, 0, 0],
                         "backscatter": [round(speed / 2 - offset, 1) for offset in (25, 21, 26)],
                         "modelWindSpeedAt10M": round(0.9 * speed, 1), "modelWindDirectionAt10M": direction,
                         "numberOfVectorAmbiguities": 2, "indexOfSelectedWindVector": 1,
                         "windSpeedAt10M": [speed, round(0.95 * speed, 1)],
                         "windDirectionAt10M": [direction, (direction + 180) % 360]})
    return b"".join(encode([312061], half, compressed=True, factors=[2], centre=EUMETSAT, category=12)
                    for half in (rows[:484], rows[484:]))


def synop(towns=slice(None), sequence=307080):
    rows = [{**surface(lon, lat), "blockNumber": 99, "stationNumber": number, "stationOrSiteName": name,
             "cloudAmount": [6, 3, 5], "heightOfBaseOfCloud": [300 + 20 * number, 300 + 20 * number, 2500]}
            for number, (name, lon, lat) in enumerate(TOWNS, 1)]
    return encode([sequence], rows[towns], factors=[2, 0], subcategory=2)


def ships():
    rows = [{**surface(lon, lat), "shipOrMobileLandStationIdentifier": f"SAMPLE{number}",
             "oceanographicWaterTemperature": round(309 - 0.5 * lat, 1)}
            for number, (lon, lat) in enumerate([(-15, 46), (-30, 44), (-14, 57), (3, 56)], 1)]
    return encode([308009], rows, factors=[0], category=1, subcategory=0)


def sonde(town):
    number, (_, lon, lat) = next((n, entry) for n, entry in enumerate(TOWNS, 1) if entry[0] == town)
    ground = surface(lon, lat)
    levels, east, north, before = [], 0.0, 0.0, 0
    for pressure in sorted({*STANDARD_LEVELS, *range(75, 1000, 50)}, reverse=True):
        height = round(7400 * math.log(1005 / pressure))
        seconds = height // 5
        speed, direction = wind(lon, lat, 3 + 45 * math.exp(-((height - 10000) / 6000) ** 2))
        degrees = speed * (seconds - before) / 1000 / KM_PER_DEGREE
        east -= degrees * math.sin(math.radians(direction)) / math.cos(math.radians(lat))
        north -= degrees * math.cos(math.radians(direction))
        before = seconds
        temperature = round(ground["airTemperature"] - 0.0062 * min(height, 10500), 1)
        levels.append({"timePeriod": seconds, "pressure": 100 * pressure, "nonCoordinateGeopotentialHeight": height,
                       "extendedVerticalSoundingSignificance": 65536 if pressure in STANDARD_LEVELS else 8192,
                       "latitudeDisplacement": round(north, 4), "longitudeDisplacement": round(east, 4),
                       "airTemperature": temperature, "dewpointTemperature": round(temperature - 2 - height / 900, 1),
                       "windDirection": direction, "windSpeed": speed})
    row = {**place(lon, lat, TIME - timedelta(minutes=45)), "second": 0, "blockNumber": 99, "stationNumber": number,
           "timeSignificance": 18, "radiosondeType": 123, "height": 20,
           **{key: [level[key] for level in levels] for key in levels[0]}}
    return encode([309052], [row], long_factors=[len(levels)], factors=[0], category=2, subcategory=4)


def temp():
    return b"".join(map(sonde, ["VALENTIA", "STORNOWAY", "A CORUNA"]))


def hazard(sequence, name, outline, flight_levels, values, volcano=(), **factors):
    """A volume: the same outline at its base and at its top."""
    vertices = [*volcano, *outline, *outline]
    row = {**clock([TIME, TIME + timedelta(hours=4), TIME], "minute"), "productStatus": 0,
           "sigmetSequenceIdentifier": name, "sigmetCruisingLevel": 0, "shortIcaoLocationIndicator": ["ZZZZ", "ZZZZ"],
           "icaoRegionIdentifier": "ZZZZ", "qualifierForFollowingCentreIdentifier": [1, 2, 6], "timeSignificance": 16,
           "dimensionalSignificance": [0, None, 3] if volcano else 3,
           "flightLevelSignificance": [36, None, 37], "typeOfLimitRepresentedByFollowingValue": [1, 3],
           "flightLevel": [round(level * 30.48) for level in flight_levels], "expectedChangeInIntensity": 0,
           "longitude": [lon for lon, _ in vertices], "latitude": [lat for _, lat in vertices], **values}
    return encode([sequence], [row], long_factors=[len(outline)] * 2, category=7, **{"factors": [2], **factors})


def sigmet():
    ash = [(-19.6, 63.6), (-12, 64.5), (-4, 62.5), (-3, 60), (-11, 60.5)]
    storms = [(1, 41), (5, 42.5), (8.5, 41.5), (7, 38.5), (2.5, 38.5)]
    turbulence = [(-13, 48), (-4, 50.5), (1, 48.5), (-2, 45), (-11, 44.5)]
    pacific = [(172, 50), (-174, 52), (-170, 47), (176, 45)]
    return (hazard(316034, "A01", ash, (50, 350), {"meteorologicalFeature": 17, "featureName": "MADE-UP VOLCANO",
                                                   "specialClouds": 5}, ash[:1], short_factors=[0], factors=[2, 0])
            + hazard(316035, "B01", storms, (30, 390), {"meteorologicalFeature": 21, "cloudDistributionForAviation": 9})
            + hazard(316037, "C01", turbulence, (280, 380), {"meteorologicalFeature": 13, "degreeOfTurbulence": 11})
            + hazard(316037, "C02", pacific, (300, 400), {"meteorologicalFeature": 13, "degreeOfTurbulence": 10}))


def iasi():
    def scaled_radiance(channel, temperature):
        """Planck's law in 1e-7 W m-2 sr-1 m, with a band of carbon dioxide and one of ozone."""
        per_cm = 645 + (channel - 1) / 4
        temperature -= 60 * math.exp(-((per_cm - 667) / 60) ** 2) + 30 * math.exp(-((per_cm - 1042) / 25) ** 2)
        return round(1.191e-3 * per_cm ** 3 / math.expm1(1.4388 * per_cm / temperature))

    channels = list(range(1, 8462))
    rows = [{**place(-15 + 0.3 * (view % 2), 41 + 0.2 * (view // 2)), "second": 0.25 * view, "centre": EUMETSAT,
             "satelliteIdentifier": METOP_B, "satelliteInstruments": 221, "fieldOfViewNumber": view + 1,
             "startChannel": 1, "endChannel": channels[-1], "channelScaleFactor": 7, "channelNumber": channels,
             "scaledRadiance": [scaled_radiance(channel, 287 - view / 2) for channel in channels]} for view in range(4)]
    return encode([340001], rows, compressed=True, centre=EUMETSAT, category=21)


def motion_vectors():
    rows = []
    for index in range(300):
        lon, lat = -40 + 2 * (index % 20) + 0.5 * math.sin(index), 36 + 1.7 * (index // 20) + 0.4 * math.cos(3 * index)
        pressure = round(55000 + 30000 * math.sin(lon / 6) * math.cos(lat / 5), -2)
        speed, direction = wind(lon, lat, (100000 - pressure) / 2500)
        confidence = 40 + index * 37 % 60
        rows.append({**place(lon, lat), "second": 0, "satelliteIdentifier": METEOSAT_10, "centre": [EUMETSAT] * 2,
                     "satelliteDerivedWindComputationMethod": 1, "generatingApplication": 1,
                     "pressure": pressure, "windSpeed": speed, "windDirection": direction,
                     **{f"{key}->percentConfidence": confidence for key in ("pressure", "windDirection", "windSpeed")}})
    bitmap = [0 if position in (16, 17, 18) else 1 for position in range(1, 104)]
    return encode([310014, 222000, 236000, 101103, 31031, 1031, 1032, 101003, 33007], rows, compressed=True,
                  bitmap=bitmap, centre=EUMETSAT, category=5)


def rain():
    rows = [{**place(lon, lat), "blockNumber": 99, "stationNumber": number, "timePeriod": [-24, -6],
             "totalPrecipitationOrTotalWaterEquivalent": [day, round(day / 3, 1)] if day >= 1 else [-0.1, 0]}
            for number, (_, lon, lat) in enumerate(TOWNS, 1)
            for day in [round(90 * math.exp(-math.hypot(*from_storm(lon, lat)) / 500), 1)]]
    return encode([301001, 301011, 301012, 301021, 102002, 4024, 13011], rows)


def amsu_a():
    rows = [{**place(-30 + 0.6 * view, 48 + 0.45 * line), "second": 8 * line, "satelliteIdentifier": METOP_B,
             "satelliteSensorIndicator": 3, "scanLineNumber": line + 1, "fieldOfViewNumber": view + 1,
             "tovsOrAtovsOrAvhrrInstrumentationChannelNumber": list(range(28, 43)),
             "brightnessTemperature": [round(270 - 4 * channel - line / 2, 1) for channel in range(1, 16)]}
            for line in range(4) for view in range(30)]
    return encode([310009], rows, compressed=True, centre=EUMETSAT, category=3)


def cyclone():
    def member(number):
        steps = range(9)
        centres = [(STORM[0] + step * (1.5 + number / 10), STORM[1] + step * (number - 2) / 4) for step in steps]
        # The observed and the analysed centre, and then that of each step; each but the first has its strongest wind.
        points = [centres[0], *(point for lon, lat in centres for point in [(lon, lat), (lon, lat - 1)])]
        return {**clock([TIME], "minute"), "stormIdentifier": "99L", "longStormName": "MADE-UP",
                "ensembleMemberNumber": number, "meteorologicalAttributeSignificance": [1, 4, 3] + [1, 3] * 8,
                "longitude": [round(lon, 2) for lon, _ in points], "latitude": [round(lat, 2) for _, lat in points],
                "timeSignificance": [4] * 8, "timePeriod": [6 * step for step in steps[1:]],
                "pressureReducedToMeanSeaLevel": [97200 + 50 * number * step for step in steps],
                "windSpeedAt10M": [26 - step for step in steps]}
    return encode([316082], [member(number) for number in range(1, 6)], factors=[8], category=7)


def gts_mixed():
    parts = {"ISMN01": synop(slice(0, 8)), "ISMD02": synop(slice(8, 14), 307086), "ISSA01": ships(),
             "IUSD01": sonde("BREST"), "ISMD03": synop(slice(14, 20))}
    return b"".join(bulletin(f"{kind} ZZZZ {TIME:%d%H%M}", body, number)
                    for number, (kind, body) in enumerate(parts.items(), 1))


def trackob():
    """D08010 in edition 2, with temperatures in 0.01 K, salinities in 0.01 per mille and currents in cm/s."""
    lines = ["CREX++", f"T0002191900 A031001 P00255000 U00 S001 Y{TIME:%Y%m%d} H{TIME:%H%M} D08010++", "SAMPLE005 0012"]
    for step in range(12):
        time = TIME - timedelta(hours=2 * (11 - step))
        lon, lat = -9.8 - 0.7 * step, 38.6 + 0.5 * math.sin(step / 3)
        lines.append(f"{time:%Y %m %d %H %M} {round(lat * 1e5):07} -{round(-lon * 1e5):08} 00 {28820 + 9 * step:05} "
                     f"00 {3590 + 2 * step:05} 01 {180 + 3 * step:03} 0 {20 + step:04} / //")
    return ("\r\r\n".join(lines) + "++\r\r\n7777\r\r\n").encode()


SAMPLES = {"ascat.bufr": ascat, "synop.bufr": synop, "temp.bufr": temp, "sigmet.bufr": sigmet, "iasi.bufr": iasi,
           "motion_vectors.bufr": motion_vectors, "gts_mixed.bufr": gts_mixed, "trackob.crex": trackob,
           "rain.bufr": rain, "amsu_a.bufr": amsu_a, "cyclone.bufr": cyclone}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, make in SAMPLES.items():
        (folder / name).write_bytes(make())


if __name__ == "__main__":
    main()
