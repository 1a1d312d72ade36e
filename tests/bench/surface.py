"""Time one reader of surface reports, from a path to all its columns, and print the result as JSON.

usage: surface.py metcodes|pdbufr FILE SMALL_FILE

The two need different Pythons, so report.py runs this once for each.
"""
import json
import math
import statistics
import sys
import time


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
    import pdbufr
    frame = pdbufr.read_bufr(path, reader="surface")
    return len(frame), lambda: list(frame["t2m"])


def main():
    read, path = {"metcodes": by_metcodes, "pdbufr": by_pdbufr}[sys.argv[1]], sys.argv[2]
    read(sys.argv[3])  # to load the modules and tables
    times = []
    while len(times) < 21 and sum(times) < 3:
        start = time.process_time()
        rows, temperatures = read(path)
        times.append(time.process_time() - start)
    known = [value for value in temperatures() if value is not None and not math.isnan(value)]
    total = [len(known), round(sum(known), 1)]
    print(json.dumps({"ms": 1000 * statistics.median(times), "rows": rows, "temperatures": total}))


if __name__ == "__main__":
    main()
