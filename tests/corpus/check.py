#!/usr/bin/python3
"""Runs the corpus's checkers with this Python's GDAL. The arguments keep the files whose path contains one of them."""
import subprocess
import sys
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"


def passes(tool):
    result = subprocess.run([sys.executable, SHARED / "tools" / tool, *sys.argv[1:]], stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    *failures, total = result.stdout.splitlines() or ["no answer"]
    print(*failures, f"The corpus was checked too, by {tool}: {total}.", sep="\n")
    return result.returncode == 0


def main():
    if not SHARED.exists():
        return print("The corpus was not checked: there is no ../shared.")
    return 0 if all([passes(tool) for tool in ["check-corpus", "check-answers"]]) else 1


if __name__ == "__main__":
    sys.exit(main())
