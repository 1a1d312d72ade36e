#!/usr/bin/python3
"""Run the benchmarks, and print each of ours beside the fastest peer as a table in Markdown."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import metar
import upkeep
import users

PROGRAMS = {path.name.removesuffix("_bench"): path for path in sorted(users.ROOT.glob("build/tests/bench/*_bench"))}
SCRIPTS = {"python": users.python, "metar": metar.compare, "gigabyte": users.gigabyte, "start-up": users.start_up,
           "archive": upkeep.files, "postgres": upkeep.server}
MILLISECONDS = {"ns": 1e-6, "us": 1e-3, "ms": 1, "s": 1e3}
PEERS_FROM = {"bufr_arrow": "bufr_decode", "bufr_features": "bufr_decode"}


def measure(program, arguments, **environment):
    """The runs of one program, and whether all its checks held."""
    with tempfile.NamedTemporaryFile() as out:
        done = subprocess.run([program, f"--benchmark_out={out.name}", *arguments], stdout=sys.stderr,
                              env={**os.environ, **environment})
        if done.returncode < 0:
            sys.exit(f"{program.name} was ended by signal {-done.returncode}.")
        runs = json.loads(out.read() or "{}").get("benchmarks", [])
    return [run for run in runs if run["run_type"] == "iteration"], done.returncode == 0


def measure_conda_eccodes(program, runs, arguments):
    """Those of the runs that are ecCodes', again with conda's library in place of the system's."""
    names = {run["name"] for run in runs if run["name"].split("/")[2] == "eccodes"}
    packages = list(Path(users.PEERS).glob("conda-meta/eccodes-[0-9]*.json")) if users.PEERS else []
    if not names or not packages:
        return [], True
    again, held = measure(program, [*arguments, f"--benchmark_filter=^({'|'.join(sorted(names))})$"],
                          LD_PRELOAD=f"{users.PEERS}/lib/libeccodes.so")
    version = packages[0].name.split("-")[1]
    return [{**run, "name": run["name"].replace("/eccodes", f"/eccodes {version}")} for run in again], held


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
        others += [f"two {kind} gain {ours / found[f'metcodes_2_{kind}']:.2f}" for kind in ("threads", "processes")
                   if f"metcodes_2_{kind}" in found]
        print(f"| {work} | {file} | {ours:,.2f} | {versus} | {'; '.join([*others, *remarks[work, file].values()])} |")


def main():
    choices = ", ".join([*PROGRAMS, *SCRIPTS])
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options, as --NAME=X, go to Google Benchmark.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {choices}; by default all")
    parser.add_argument("--large", action="store_true", help="only read and load 100 MB and 1 GB; needs 20 GB in /tmp")
    parser.add_argument("--surface", action="store_true", help="the same as the part python")
    options, arguments = parser.parse_known_args()
    if unknown := set(options.parts) - {*PROGRAMS, *SCRIPTS}:
        parser.error(f"there is no part {', '.join(unknown)}; choose from {choices}")
    if options.large:
        os.environ["METCODES_BENCH_LARGE"] = "1"
        arguments.insert(0, "--benchmark_filter=00MB/")
    is_filtered = any("filter" in argument for argument in arguments)
    parts = options.parts + ["python"] * options.surface or [*PROGRAMS, *([] if is_filtered else SCRIPTS)]
    results = []
    for program in [PROGRAMS[part] for part in parts if part in PROGRAMS]:
        results.append(measure(program, arguments))
        results.append(measure_conda_eccodes(program, results[-1][0], arguments))
    if results:
        print_table([run for runs, _ in results for run in runs])
    checks = [held for _, held in results] + [SCRIPTS[part]() for part in parts if part in SCRIPTS]
    return 0 if all(checks) else "A decoder failed, or two read different values."


if __name__ == "__main__":
    sys.exit(main())
