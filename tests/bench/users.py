"""The parts of the benchmark that go through Python and GDAL's programs. Each prints a table, and returns whether its
checks held."""
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLES, CORPUS = ROOT / "tests/samples", ROOT.parent / "shared/corpus/bufr"
CONDA = os.environ.get("METCODES_BENCH_CONDA")  # an environment for which build-conda holds the plugin
PEERS = os.environ.get("METCODES_BENCH_PEERS")  # one with pdbufr and the newest ecCodes
SYSTEM = {"PATH": f"/usr/bin:{os.environ['PATH']}", "GDAL_DRIVER_PATH": str(ROOT / "build/plugins")}
IN_CONDA = {"PATH": f"{CONDA}/bin", "GDAL_DRIVER_PATH": str(ROOT / "build-conda/plugins"),
            "PROJ_DATA": f"{CONDA}/share/proj"}


def print_heading(*titles):
    print(f"\n| {' | '.join(titles)} |\n" + "| --- " * len(titles) + "|")


def read(reader, path, environment):
    return json.loads(subprocess.check_output(
        ["python3", Path(__file__).with_name("readers.py"), reader, path, SAMPLES / "synop.bufr"],
        env={**os.environ, **environment, "OPENBLAS_NUM_THREADS": "1"}))


def median_gap(one, other, pairs):
    """How much longer one command takes than another, and how long the other takes. Each is (words, environment)."""
    def run(words, environment):
        start = time.perf_counter()
        subprocess.run(words, env={**os.environ, **environment}, check=True, stdout=subprocess.DEVNULL)
        return 1000 * (time.perf_counter() - start)
    times = [(run(*one), run(*other)) for _ in range(pairs)]
    return statistics.median(a - b for a, b in times), statistics.median(b for _, b in times)


def start_up():
    words = ["gdalinfo", "--formats"]
    added, without = median_gap((words, SYSTEM), (words, {**SYSTEM, "GDAL_DRIVER_PATH": "disable"}), 60)
    print(f"\nThe plugin adds {added:.1f} ms to the {without:.0f} ms of `gdalinfo --formats`.")
    return True


def python():
    if not CONDA or not PEERS:
        print("\nGeoPandas, pyogrio and pdbufr were not measured: they need micromamba, mamba or conda.")
        return True
    files = [CORPUS / "perf_synop.bufr", CORPUS / "synop2.bin"] if CORPUS.exists() else [SAMPLES / "gts_mixed.bufr"]
    each, once = (read(reader, files[0], IN_CONDA) for reader in ("pyogrio", "once"))
    print_heading("all layers of", "pyogrio, an open for each, ms", "one open, ms", "times as long")
    print(f"| {files[0].name} | {each['ms']:,.1f} | {once['ms']:,.1f} | {each['ms'] / once['ms']:.2f} |")
    agree = each["rows"] == once["rows"]
    print_heading("file to DataFrame", "rows", "GeoPandas with metcodes, ms", "pdbufr, ms", "ratio")
    for path in files if CORPUS.exists() else [SAMPLES / "synop.bufr"]:
        ours, theirs = read("geopandas", path, IN_CONDA), read("pdbufr", path, {"PATH": f"{PEERS}/bin"})
        agree &= ours["temperatures"] == theirs["temperatures"]
        print(f"| {path.name} | {ours['rows']:,} | {ours['ms']:,.1f} | {theirs['ms']:,.0f} "
              f"| {theirs['ms'] / ours['ms']:,.0f} |")
    return agree


def first_feature(words, path, layer, environment):
    """Beside the same command on a file of one point, which leaves out the start of GDAL and PROJ."""
    point = path.with_name("point.geojson")
    point.write_text(json.dumps({"type": "Feature", "id": 1, "geometry": {"type": "Point", "coordinates": [0, 0]}}))
    return median_gap(([*words, path, layer], environment), ([*words, point, "point"], environment), 11)[0]


def gigabyte():
    cases = [("SYNOP", "perf_synop.bufr", "synop.bufr", "surface", ["all layers", "surface"]),
             ("HIRS", "M02-HIRS-*1304602.bufr", "amsu_a.bufr", "radiances", ["all layers"]),
             ("IASI", "ias1_240.bufr", "iasi.bufr", "radiances", [])]
    commands = [(["ogr2ogr", "-f", "CSV", "-limit", "1", "/vsistdout/"], SYSTEM)]
    if CONDA:  # GDAL 3.6's ogrinfo counts the layers whatever it is asked for
        commands.append((["ogrinfo", "-ro", "-nocount", "-noextent", "-fid", "1"], IN_CONDA))
    print_heading("1 GB of", "work", "ms", "peak memory with Python's, MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.bufr"
        for name, pattern, sample, layer, readers in cases:
            data = (next(CORPUS.glob(pattern)) if CORPUS.exists() else SAMPLES / sample).read_bytes()
            with path.open("wb") as out:
                out.writelines([data] * (10**9 // len(data)))
            for words, environment in commands:
                taken = first_feature(words, path, layer, environment)
                print(f"| {name} | the first feature of `{layer}` by {words[0]} | {taken:,.0f} | |")
            for reader in readers:
                found = read(reader, path, SYSTEM)
                print(f"| {name} | {reader} by Arrow | {found['ms']:,.0f} | {found['peak_MB']:.0f} |")
    return True
