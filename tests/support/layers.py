"""Layers as plain Python values."""
from pathlib import Path

SAMPLES = Path(__file__).resolve().parents[1] / "samples"


def layers(dataset):
    return [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]


def names(dataset):
    return [layer.GetName() for layer in layers(dataset)]


def columns(layer):
    return [field.name for field in layer.schema]


def rows(layer):
    """A dictionary for each feature, with "point" as (longitude, latitude) and "shape" for any other geometry."""
    layer.ResetReading()
    result, keys = [], columns(layer)
    for feature in layer:
        geometry = feature.GetGeometryRef()
        is_point = geometry is not None and geometry.GetGeometryName() == "POINT"
        result.append({**dict(zip(keys, map(feature.GetField, range(len(keys))))),
                       "point": geometry.GetPoint_2D() if is_point else None,
                       "shape": geometry.ExportToWkt() if geometry is not None and not is_point else None})
    return result


def pick(layer, *keys):
    """One column as a list, or several as a list of tuples."""
    return [tuple(row[key] for key in keys) if len(keys) > 1 else row[keys[0]] for row in rows(layer)]


def content(dataset):
    return {layer.GetName(): rows(layer) for layer in layers(dataset)}


def value_of(row):
    """Of a row of the VALUES layout."""
    return row["text"] if row["value"] is None else row["value"]
