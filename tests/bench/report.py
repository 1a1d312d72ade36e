#!/usr/bin/python3
"""Run the benchmarks, and print each of ours beside the fastest peer as a table in Markdown."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"
MILLISECONDS = {"ns": 1e-6, "us": 1e-3, "ms": 1, "s": 1e3}
PEERS_FROM = {"bufr_arrow": "bufr_decode", "bufr_features": "bufr_decode"}


def measure(program, arguments):
    """The runs of one program, and whether all its checks held."""
    with tempfile.NamedTemporaryFile() as out:
        done = subprocess.run([program, f"--benchmark_out={out.name}", *arguments], stdout=sys.stderr)
        if done.returncode < 0:
            sys.exit(f"{program.name} was ended by signal {-done.returncode}.")
        runs = json.loads(out.read() or "{}").get("benchmarks", [])
    return [run for run in runs if run["run_type"] == "iteration"], done.returncode == 0


def print_table(runs):
    times, remarks = defaultdict(lambda: defaultdict(list)), defaultdict(dict)
    for run in runs:
        work, file, decoder = run["name"].split("/")[:3]
        if remark := run.get("error_message") or run.get("label"):
            remarks[work, file][decoder] = f"{decoder}: {remark.splitlines()[0][:60]}"
        if "peak_MB" in run:
            remarks[work, file]["peak"] = f"peak memory {run['peak_MB']:.0f} MB"
        if not run.get("error_occurred") and "fails" not in run.get("label", ""):
            times[work, file][decoder].append(run["real_time"] * MILLISECONDS[run["time_unit"]])
    medians = {case: {name: statistics.median(all) for name, all in found.items()} for case, found in times.items()}
    print("| work | file | metcodes, ms | fastest peer, ms | ratio | others, ms |\n" + "| --- " * 6 + "|")
    for (work, file), found in medians.items():
        rivals = medians.get((PEERS_FROM.get(work, work), file), {})
        peer = min((name for name in rivals if not name.startswith("metcodes")), key=rivals.get, default=None)
        ours = found.get("metcodes", float("nan"))
        versus = f"{peer} {rivals[peer]:,.2f} | {rivals[peer] / ours:.1f}" if peer else " | "
        others = [f"{name} {taken:,.2f}" for name, taken in found.items() if name not in ("metcodes", peer)]
        print(f"| {work} | {file} | {ours:,.2f} | {versus} | {'; '.join([*others, *remarks[work, file].values()])} |")


def print_start_up():
    taken = {"disable": [], str(BUILD / "plugins"): []}
    for _ in range(200):
        for folder, times in taken.items():
            start = time.perf_counter()
            subprocess.run(["gdalinfo", "--formats"], env={**os.environ, "GDAL_DRIVER_PATH": folder}, check=True,
                           stdout=subprocess.DEVNULL)
            times.append(1000 * (time.perf_counter() - start))
    without, with_plugin = taken.values()
    added = statistics.median(one - other for one, other in zip(with_plugin, without))
    print(f"\nThe plugin adds {added:.1f} ms to the {statistics.median(without):.0f} ms of `gdalinfo --formats`.")


def print_surface():
    """True unless the two readers differ."""
    python = os.environ.get("METCODES_PDBUFR_PYTHON")
    if not python:
        print("\nThe standard layers were not measured beside pdbufr, which needs micromamba, mamba or conda.")
        return True
    script, samples = Path(__file__).with_name("surface.py"), BUILD.parent / "tests/samples"
    corpus = BUILD.parents[1] / "shared/corpus/bufr"
    files = [corpus / "perf_synop.bufr", corpus / "synop2.bin"] if corpus.exists() else [samples / "synop.bufr"]
    print("\n| surface reports | rows | metcodes, ms | pdbufr, ms | ratio |\n" + "| --- " * 5 + "|")
    agree = True
    for path in files:
        ours, theirs = (json.loads(subprocess.check_output(
            [interpreter, script, reader, path, samples / "synop.bufr"],
            env={**os.environ, "GDAL_DRIVER_PATH": str(BUILD / "plugins")}))
            for interpreter, reader in [(sys.executable, "metcodes"), (python, "pdbufr")])
        agree &= ours["temperatures"] == theirs["temperatures"]
        print(f"| {path.name} | {ours['rows']:,} | {ours['ms']:,.1f} | {theirs['ms']:,.0f} "
              f"| {theirs['ms'] / ours['ms']:,.0f} |")
    return agree


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to Google Benchmark.")
    parser.add_argument("--large", action="store_true", help="only read and load 100 MB and 1 GB; needs 20 GB in /tmp")
    parser.add_argument("--surface", action="store_true", help="only read surface reports, beside pdbufr")
    options, arguments = parser.parse_known_args()
    if options.surface:
        return 0 if print_surface() else "pdbufr and metcodes read different temperatures."
    if options.large:
        os.environ["METCODES_BENCH_LARGE"] = "1"
        arguments.insert(0, "--benchmark_filter=00MB/")
    results = [measure(program, arguments) for program in sorted(BUILD.glob("tests/bench/*_bench"))]
    print_table([run for runs, _ in results for run in runs])
    if not any("filter" in argument for argument in arguments):
        print_start_up()
        results.append(([], print_surface()))
    return 0 if results and all(held for _, held in results) else "A decoder failed, or two read different values."


if __name__ == "__main__":
    sys.exit(main())
