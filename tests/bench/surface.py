"""Time one reader of surface reports, from a path to its columns, and print the result as JSON.

usage: surface.py metcodes|pdbufr FILE SMALL_FILE

The two need different Pythons, so report.py runs this once for each.
"""
import json
import math
import statistics
import sys
import time

OTHER_KEYS = """heightOfStation dewpointTemperatureAt2M relativeHumidity nonCoordinatePressure
    pressureReducedToMeanSeaLevel windDirectionAt10M windSpeedAt10M horizontalVisibility cloudCoverTotal presentWeather
    totalSnowDepth totalPrecipitationPast1Hour totalPrecipitationPast3Hours totalPrecipitationPast6Hours
    totalPrecipitationPast12Hours totalPrecipitationPast24Hours maximumTemperatureAt2MPast12Hours
    minimumTemperatureAt2MPast12Hours maximumTemperatureAt2MPast24Hours minimumTemperatureAt2MPast24Hours""".split()


def by_metcodes(path):
    from osgeo import gdal
    gdal.UseExceptions()
    dataset = gdal.OpenEx(path, gdal.OF_VECTOR, open_options=["LAYOUT=STANDARD"])
    stream = dataset.GetLayerByName("surface").GetArrowStream()
    rows = 0
    while (batch := stream.GetNextRecordBatch()) is not None:
        rows += batch.GetLength()
    del stream
    return rows, lambda: [feature["air_temperature"] for feature in dataset.GetLayerByName("surface")]


def by_pdbufr(path):
    """Its generic reader, which every release has. It is asked for the keys behind the layer's columns."""
    import pdbufr
    temperatures = ["airTemperatureAt2M", "airTemperature"]
    keys = ["WMO_station_id", "data_datetime", "latitude", "longitude", *temperatures, *OTHER_KEYS]
    frame = pdbufr.read_bufr(path, columns=keys, required_columns=False)
    return len(frame), lambda: [value for key in temperatures if key in frame for value in frame[key]]


def main():
    read, path = {"metcodes": by_metcodes, "pdbufr": by_pdbufr}[sys.argv[1]], sys.argv[2]
    read(sys.argv[3])  # to load the modules and tables
    times = []
    while len(times) < 21 and sum(times) < 3:
        start = time.thread_time()
        rows, temperatures = read(path)
        times.append(time.thread_time() - start)
    known = [value for value in temperatures() if value is not None and not math.isnan(value)]
    total = [len(known), round(sum(known), 1)]
    print(json.dumps({"ms": 1000 * statistics.median(times), "rows": rows, "temperatures": total}))


if __name__ == "__main__":
    main()
