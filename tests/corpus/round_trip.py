#!/usr/bin/python3
"""Takes each BUFR and CREX file of the corpus through a GeoPackage and back, and compares all its values.

The arguments keep the files whose path contains one of them.
"""
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from osgeo import gdal

CORPUS = Path(__file__).resolve().parents[3] / "shared/corpus"
COLUMNS = ("subset", "descriptor", "value", "text", "time")
COPY, RESULT = "/vsimem/copy.gpkg", "/vsimem/result.bufr"


def all_values(path):
    dataset = gdal.OpenEx(path, gdal.OF_VECTOR, open_options=["LAYOUT=VALUES"])
    layer = dataset.GetLayer(0)
    layer.SetIgnoredFields([field.name for field in layer.schema if field.name not in COLUMNS] + ["OGR_GEOMETRY"])
    columns = {name: [] for name in COLUMNS}
    for batch in layer.GetArrowStreamAsNumPy():
        for name, parts in columns.items():
            values, is_null = np.ma.getdata(batch[name]), np.ma.getmaskarray(batch[name])
            parts.append((is_null.copy(), values[~is_null]))
    return [np.concatenate(halves) for parts in columns.values() for halves in zip(*parts)]


def outcome(path):
    try:
        source = gdal.OpenEx(path, gdal.OF_VECTOR)
        forms = [form for index in range(source.GetLayerCount())
                 for name, form in source.GetLayer(index).GetMetadata("BUFR").items() if name.startswith("FORM")]
    except RuntimeError:
        return "unreadable"
    if any(",222000" in form for form in forms):
        return "with quality operators"  # known without a copy, which is slow for the largest
    try:
        gdal.VectorTranslate(COPY, source, layerCreationOptions=["SPATIAL_INDEX=NO"])
        gdal.VectorTranslate(RESULT, COPY, format="BUFR")
        is_same = all(map(np.array_equal, all_values(path), all_values(RESULT)))
        return "the same" if is_same else "FAILED: its values differ"
    except RuntimeError as error:
        return "with quality operators" if "quality operators" in str(error) else f"FAILED: {error}"
    finally:
        gdal.Unlink(COPY)


def main():
    if not CORPUS.exists():
        return print("The corpus was not written again: there is no ../shared.")
    gdal.UseExceptions()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    paths = sorted(str(path) for folder in ("bufr", "crex", "templates", "no-reference")
                   for path in (CORPUS / folder).iterdir() if any(word in str(path) for word in sys.argv[1:] or [""]))
    outcomes = [outcome(path) for path in paths]
    failures = [f"{path} {found}" for path, found in zip(paths, outcomes) if found.startswith("FAILED")]
    counts = ", ".join(f"{count} {kind}" for kind, count in Counter(outcomes).items() if not kind.startswith("FAILED"))
    print(*failures, f"The corpus went through GeoPackage and back: {counts}.", sep="\n")
    return 1 if failures or "the same" not in outcomes else 0


if __name__ == "__main__":
    sys.exit(main())
