#!/usr/bin/python3
"""Run the corpus's checker. Pass a file that it fails only if there is proof that the expected value is wrong."""
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"


def output(*command, given=b""):
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


def lacks_a_descriptor(path, complaint):
    """ecCodes does not know a descriptor either, takes it to have no bits, and reads the rest out of step"""
    unknown = re.search(r"descriptor (\d \d\d \d{3}) is not in master table", complaint)
    said = output("bufr_dump", "-p", path) if unknown else b""
    return unknown and f"unable to get descriptor {unknown[1].replace(' ', '')}".encode() in said


def is_not_utf8(path, complaint):
    """the expected text is not valid UTF-8, which ours must be"""
    descriptor = re.match(r"(\d{6}): weighted sum", complaint)
    entry = r'"key" : "(\w+)",\s+"value" : "[^\n]*\s+"index" : \d+,\s+"code" : "'
    key = descriptor and re.search(entry + descriptor[1], output("bufr_dump", "-jf", path).decode("latin-1"))
    text = key and output("bufr_filter", "-", path, given=f'set unpack = 1; print "[{key[1]}]";'.encode())
    return text and text.decode(errors="ignore").encode() != text


def is_unread_png(path, complaint):
    """no peer decodes the PNG image, and the expected zeros are what GDAL's driver returns then"""
    return (complaint.endswith("expected 0.0") and b"grid_png" in output("grib_get", "-p", "packingType", path)
            and subprocess.run(["grib_get", "-p", "max", path], capture_output=True).returncode != 0)


def has_no_corner(path, complaint):
    """a grid's first point is missing, and the expected places take its bits for a number"""
    grid = rb"\0\0\0\x48\x03.{7}\0\0.{32}\xff{4}"  # a section 3 of template 3.0 with all ones in octets 47 to 50
    return complaint == "no coordinate system" and re.search(grid, path.read_bytes(), re.S)


def main():
    if not SHARED.exists():
        return print("The corpus was not checked: there is no ../shared.")
    *failures, total = output(SHARED / "tools/check-corpus", *sys.argv[1:]).decode(errors="replace").splitlines()
    excused, faults = Counter(), 0
    for line in failures:
        name, _, complaint = line.partition(": ")
        if not (path := SHARED / "corpus" / name).is_file():
            continue  # what a library prints
        reason = next((test.__doc__ for test in (lacks_a_descriptor, is_not_utf8, is_unread_png, has_no_corner)
                       if test(path, complaint)), None)
        if reason:
            excused[reason] += 1
        else:
            faults += 1
            print(line)
    print(f"The corpus was checked too: {total}.")
    for reason, count in excused.items():
        print(f"  In {count} of those, {reason}.")
    counted = re.fullmatch(r"([1-9]\d*) passed, (\d+) failed", total)
    return 1 if faults or not counted or int(counted[2]) != sum(excused.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
