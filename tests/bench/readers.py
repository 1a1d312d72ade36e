"""Time one way in which a user reads a file, in a process of its own, and print the result as JSON.

usage: readers.py READER FILE SMALL_FILE

The small file is read first, to load the modules and tables. Times are the processor's.
"""
import json
import math
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

OTHER_KEYS = """heightOfStation dewpointTemperatureAt2M relativeHumidity nonCoordinatePressure
    pressureReducedToMeanSeaLevel windDirectionAt10M windSpeedAt10M horizontalVisibility cloudCoverTotal presentWeather
    totalSnowDepth totalPrecipitationPast1Hour totalPrecipitationPast3Hours totalPrecipitationPast6Hours
    totalPrecipitationPast12Hours totalPrecipitationPast24Hours maximumTemperatureAt2MPast12Hours
    minimumTemperatureAt2MPast12Hours maximumTemperatureAt2MPast24Hours minimumTemperatureAt2MPast24Hours""".split()


# Each reader returns its number of rows, and the temperatures by which it is compared with another.
def geopandas_frame(path):
    import geopandas
    frame = geopandas.read_file(path, layer="surface", use_arrow=True)
    return len(frame), [frame["air_temperature"]]


def pdbufr_frame(path):
    """Its generic reader, which every release has. It is asked for the keys behind the layer's columns."""
    import pdbufr
    temperatures = ["airTemperatureAt2M", "airTemperature"]
    keys = ["WMO_station_id", "data_datetime", "latitude", "longitude", *temperatures, *OTHER_KEYS]
    frame = pdbufr.read_bufr(path, columns=keys, required_columns=False)
    return len(frame), [frame[key] for key in temperatures if key in frame]


def open_each_layer(path):
    import pyogrio
    return sum(len(pyogrio.read_arrow(path, layer=name)[1]) for name, _ in pyogrio.list_layers(path)), []


def open_once(path):
    """Into the same tables of pyarrow."""
    import pyarrow
    from osgeo import ogr
    ogr.UseExceptions()
    dataset = ogr.Open(path)
    return sum(len(pyarrow.table(layer)) for layer in dataset), []


def stream(path, name=None):
    from osgeo import ogr
    ogr.UseExceptions()
    dataset, rows = ogr.Open(path), 0
    for layer in [dataset.GetLayerByName(name)] if name else dataset:
        batches = layer.GetArrowStream()
        while (batch := batches.GetNextRecordBatch()) is not None:
            rows += batch.GetLength()
    return rows, []


READERS = {"geopandas": geopandas_frame, "pdbufr": pdbufr_frame, "pyogrio": open_each_layer, "once": open_once,
           "all layers": stream, "surface": lambda path: stream(path, "surface")}


def main():
    read, path = READERS[sys.argv[1]], Path(sys.argv[2]).resolve()
    read(sys.argv[3])
    times = []
    with tempfile.TemporaryDirectory() as folder:
        while len(times) < 21 and sum(times) < 2:
            link = Path(folder) / f"{len(times)}.bufr"  # a new name, so that no survey is remembered from the last run
            link.symlink_to(path)
            start = time.process_time()
            rows, columns = read(str(link))
            times.append(time.process_time() - start)
    known = [value for column in columns for value in column if value is not None and not math.isnan(value)]
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6
    print(json.dumps({"ms": 1000 * statistics.median(times), "rows": rows, "peak_MB": peak,
                      "temperatures": [len(known), round(sum(known), 1)]}))


if __name__ == "__main__":
    main()
