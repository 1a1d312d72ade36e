#!/usr/bin/python3
"""usage: tidy.py BUILD_FOLDER FILE...

Runs clang-tidy on the files. Nearly all its time goes to the system's headers, so files with the same compiler
options are first checked joined together. What does not pass so is split, and findings come from single files.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

MOST_JOINED = 10
CONFIGURATION = Path(__file__).resolve().parents[1] / ".clang-tidy"
TIDY = ["clang-tidy", "--quiet", f"--config-file={CONFIGURATION}", "--extra-arg=-Wno-error",
        "--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-fno-caret-diagnostics"]
DEFINITION = re.compile(
    r"^(?!namespace|template)(?:(?:class|struct|enum class|enum) (\w+)|\w[^(={\n]* [*&]?(\w+) ?[(={[])", re.M)
UNJOINABLE = re.compile(r"foreach_target\.h|^using namespace (?!std::)", re.M)  # Highway includes its user again


@dataclass
class Group:
    """Files that can be joined: no two define the same name. Without `options` it takes one file."""
    options: list[str] | None
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def compiler_options(build: Path) -> dict[Path, list[str]]:
    found = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        found[Path(entry["file"]).resolve()] = words[1:words.index("-o")]
    return found


def groups_of(build: Path, files: list[Path]) -> list[Group]:
    known = compiler_options(build)
    groups: list[Group] = []
    for file in files:
        text = file.read_text()
        options = None if UNJOINABLE.search(text) else known.get(file)
        names = {kind or other for kind, other in DEFINITION.findall(text)}
        fitting = [group for group in groups if options and group.options == options
                   and len(group.files) < MOST_JOINED and not names & group.names]
        if not fitting:
            groups.append(Group(options))
        group = fitting[0] if fitting else groups[-1]
        group.files.append(file)
        group.names |= names
    return sorted(groups, key=lambda group: -len(group.files))


def passes(build: Path, files: list[Path], options: list[str]) -> bool:
    if len(files) == 1:
        result = subprocess.run([*TIDY, "-p", str(build), str(files[0])], capture_output=True, text=True)
        print(result.stdout + result.stderr * (result.returncode != 0), end="", flush=True)
        return result.returncode == 0
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        print(*(file.read_text() for file in files), sep="\n", file=joined, flush=True)
        if subprocess.run([*TIDY, joined.name, "--", *options], capture_output=True).returncode == 0:
            return True
    half = len(files) // 2
    return all([passes(build, files[:half], options), passes(build, files[half:], options)])


def main() -> int:
    build, *files = (Path(name).resolve() for name in sys.argv[1:])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda group: passes(build, group.files, group.options or []), groups_of(build, files)))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
