"""Layers and columns keep the names that version 1.0 gave them, whatever later tables call their elements.

Never write released_names.json.xz again. It holds what version 1.0 made of messages full of zeros: one for each of its
sequences in master versions 13 and 39 and in each local table, and one for each run of 200 elements of each table.
"""
import json
import lzma
from pathlib import Path

from osgeo import gdal

from support.bufr import message
from support.layers import columns, layers

RELEASED = json.loads(lzma.decompress(Path(__file__).with_name("released_names.json.xz").read_bytes()))
ZEROS = bytes(60_000)  # what the descriptors leave over is padding


def names_of(descriptors, header):
    path = "/vsimem/released_names.bufr"
    data = message(descriptors, [], **header)
    body = data[8:-8] + (len(ZEROS) + 4).to_bytes(3, "big") + b"\0" + ZEROS + b"7777"
    gdal.FileFromMemBuffer(path, b"BUFR" + (len(body) + 8).to_bytes(3, "big") + b"\4" + body)
    dataset = gdal.OpenEx(path, gdal.OF_VECTOR)
    gdal.Unlink(path)
    return {layer.GetName(): columns(layer) for layer in layers(dataset)} if dataset else {}


def test_every_released_layer_and_column_keeps_its_name():
    lost = []
    for descriptors, header, released in RELEASED:
        found = names_of(descriptors, header)
        lost += [(descriptors[0], header, layer, sorted(set(names) - set(found.get(layer, [])))[:3])
                 for layer, names in released.items() if not set(names) <= set(found.get(layer, []))]
    assert len(RELEASED) > 1000 and lost == []
