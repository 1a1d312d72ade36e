"""Time the reading of a file of made-up METARs, by metcodes and by MetPy, and print a table in Markdown.

The two need different Pythons, so it runs itself once for each, as: metar.py metcodes|metpy FILE
"""
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import users

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from support.aviation import metars  # noqa: E402

DIFFERENT, COPIES = 5000, 40


def by_metcodes(path):
    """Every column and the geometry, through Arrow."""
    from osgeo import gdal
    gdal.UseExceptions()
    gdal.SetConfigOption("METCODES_REMEMBER", "NO")
    dataset = gdal.OpenEx(path, gdal.OF_VECTOR, open_options=["MONTH=2024-03"])
    stream = dataset.GetLayerByName("metar_text").GetArrowStream()
    rows = 0
    while (batch := stream.GetNextRecordBatch()) is not None:
        rows += batch.GetLength()
    del stream
    return rows, lambda: [dataset.GetLayer(0).GetFeature(fid + 1)["wind_speed"] for fid in range(DIFFERENT)]


def by_metpy(path):
    """Its parser alone. It is spared making a table, and looking up the stations, whose list it would fetch."""
    from metpy.io.metar import parse_metar
    found = [parse_metar(line, 2024, 3, station_metadata={}) for line in Path(path).read_text().splitlines()]
    return len(found), lambda: [report.wind_speed * 1852 / 3600 for report in found]


def measure(read, path):
    """The first run loads the modules and tables."""
    times = []
    while len(times) < 4 or (len(times) < 12 and sum(times) < 3):
        start = time.thread_time()
        rows, winds = read(path)
        times.append(time.thread_time() - start)
    return {"rate": rows / statistics.median(times[1:]), "rows": rows, "winds": round(sum(winds()), 1)}


def compare():
    """True unless the two differ. MetPy gets one copy of the reports, which takes it long enough."""
    if not users.CONDA:
        print("\nMETAR was not measured beside MetPy, which needs micromamba, mamba or conda.")
        return True
    text, found = "\n".join(metars(DIFFERENT)) + "\n", []
    for interpreter, reader, copies in [(sys.executable, "metcodes", COPIES),
                                        (f"{users.CONDA}/bin/python", "metpy", 1)]:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(text * copies)
            file.flush()
            found.append(json.loads(subprocess.check_output([interpreter, __file__, reader, file.name],
                                                            env={**os.environ, **users.SYSTEM})))
    ours, theirs = found
    users.print_heading("work", "metcodes, reports/s", "MetPy, reports/s", "ratio")
    print(f"| METAR | {ours['rate']:,.0f} | {theirs['rate']:,.0f} | {ours['rate'] / theirs['rate']:,.0f} |")
    return ours["winds"] == theirs["winds"] and ours["rows"] == COPIES * theirs["rows"]


if __name__ == "__main__":
    print(json.dumps(measure({"metcodes": by_metcodes, "metpy": by_metpy}[sys.argv[1]], sys.argv[2])))
