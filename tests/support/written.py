"""What ecCodes reads from the BUFR that we write."""
import tempfile

import eccodes

HEADER = ("edition", "bufrHeaderCentre", "bufrHeaderSubCentre", "dataCategory", "internationalDataSubCategory",
          "masterTablesVersionNumber", "updateSequenceNumber", "typicalDate", "typicalTime", "numberOfSubsets",
          "compressedData")


def by_eccodes(data, read):
    """The result of `read(handle)` for each message."""
    results = []
    with tempfile.TemporaryFile() as file:
        file.write(data)
        file.flush()
        file.seek(0)
        while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
            results.append(read(handle))
            eccodes.codes_release(handle)
    return results


def headers(data, *keys):
    return by_eccodes(data, lambda handle: [eccodes.codes_get(handle, key) for key in keys or HEADER])


def descriptors(data):
    return by_eccodes(data, lambda handle: list(eccodes.codes_get_array(handle, "unexpandedDescriptors")))


def all_values(data):
    """For each message, all its numbers and all its texts."""
    def read(handle):
        eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)
        eccodes.codes_set(handle, "unpack", 1)
        numbers = eccodes.codes_get_double_array(handle, "numericValues").tolist()
        has_texts = eccodes.codes_get_size(handle, "stringValues") > 0
        texts = eccodes.codes_get_string_array(handle, "stringValues") if has_texts else []
        return numbers, [text.rstrip() for text in texts]
    return by_eccodes(data, read)


def values(data, *keys):
    """For each key, its values in all messages. Missing is None."""
    def read(handle):
        eccodes.codes_set(handle, "unpack", 1)
        return [eccodes.codes_get_array(handle, key) if eccodes.codes_is_defined(handle, key) else [] for key in keys]

    def plain(value):
        if isinstance(value, str):
            return value.strip() or None
        return None if value in (eccodes.CODES_MISSING_DOUBLE, eccodes.CODES_MISSING_LONG) else round(float(value), 7)
    messages = by_eccodes(data, read)
    return [[plain(value) for message in messages for value in message[index]] for index in range(len(keys))]
