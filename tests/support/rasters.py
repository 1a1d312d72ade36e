"""Rasters in memory as sources for the GRIB2 writer, and ecCodes' view of what it wrote."""
import eccodes
import numpy as np
from osgeo import gdal, gdal_array, osr

from support import grib2 as g

FIELD = {"PARAMETER": "0.0.0", "TIME": "2024-03-10T12:00"}


def raster(values, crs="EPSG:4326", transform=(10, 0.01, 0, 50, 0, -0.01), nodata=None, **metadata):
    """`values` has two dimensions, or three for several bands."""
    bands = np.array(values, ndmin=3)
    dataset = gdal.GetDriverByName("MEM").Create("", bands.shape[2], bands.shape[1], len(bands),
                                                 gdal_array.NumericTypeCodeToGDALTypeCode(bands.dtype))
    if crs:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(crs)
        dataset.SetProjection(reference.ExportToWkt(["FORMAT=WKT2"]))
        dataset.SetGeoTransform(transform)
    for number, band in enumerate(bands, 1):
        dataset.GetRasterBand(number).WriteArray(band)
        dataset.GetRasterBand(number).SetMetadata({key: str(value) for key, value in metadata.items()})
        if nodata is not None:
            dataset.GetRasterBand(number).SetNoDataValue(nodata)
    return dataset


def write(path, source, **options):
    """The bytes of the file."""
    gdal.GetDriverByName("GRIB2").CreateCopy(str(path), source, options=[f"{k}={v}" for k, v in options.items()])
    return path.read_bytes()


def messages(data):
    while data:
        length = int.from_bytes(data[8:16], "big")
        yield data[:length]
        data = data[length:]


def keys(data, *names):
    """As ecCodes reads them, with None for missing. A name may end in :s for text."""
    handle = eccodes.codes_new_from_message(data)
    try:
        return [eccodes.codes_get_string(handle, name[:-2]) if name.endswith(":s")
                else None if eccodes.codes_is_missing(handle, name)
                else eccodes.codes_get(handle, name, float) for name in names]
    finally:
        eccodes.codes_release(handle)


def north_up(data, key="values"):
    """An array of ecCodes as a raster."""
    width, northward = keys(data, "Ni", "jScansPositively")
    return g.decode(data, key).reshape(-1, int(width))[::-1 if northward else 1]
