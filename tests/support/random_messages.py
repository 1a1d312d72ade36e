"""Messages of seeded random values, encoded by ecCodes."""
import functools
import random

import eccodes

SUBSETS = 3
MISSING = eccodes.CODES_MISSING_DOUBLE
FACTORS = {"inputShortDelayedDescriptorReplicationFactor": 1, "inputDelayedDescriptorReplicationFactor": 2,
           "inputExtendedDelayedDescriptorReplicationFactor": 3}


def data_keys(handle):
    """The ranked keys with their descriptors. Those of class 31 decide the structure, and are left out."""
    iterator = eccodes.codes_bufr_keys_iterator_new(handle)
    while eccodes.codes_bufr_keys_iterator_next(iterator):
        key = eccodes.codes_bufr_keys_iterator_get_name(iterator)
        if key.startswith("#") and "->" not in key and eccodes.codes_is_defined(handle, key + "->code"):
            if (code := eccodes.codes_get_long(handle, key + "->code")) // 1000 != 31:
                yield key, code
    eccodes.codes_bufr_keys_iterator_delete(iterator)


def fill(handle, key, count, chance):
    """Sets `count` random values, and returns them."""
    width, scale, reference = (eccodes.codes_get_long(handle, f"{key}->{name}")
                               for name in ("width", "scale", "reference"))
    if eccodes.codes_get_native_type(handle, key) is str:
        texts = ["".join(chance.choices("ABCXYZ019", k=width // 8)) for _ in range(count)]
        (eccodes.codes_set_string_array(handle, key, texts) if count > 1 else eccodes.codes_set(handle, key, texts[0]))
        return texts
    raw = [None if chance.random() < 0.1 else chance.randrange(max(2 ** min(width, 45) - 1, 1)) for _ in range(count)]
    raw = raw[:1] * count if chance.random() < 0.2 else raw
    values = [None if n is None else float(f"{n + reference}e{-scale}") for n in raw]
    eccodes.codes_set_double_array(handle, key, [MISSING if value is None else value for value in values])
    return values


@functools.cache
def random_message(sequence, compressed):
    """The message, and its values by descriptor in message order."""
    chance, handle = random.Random(sequence), eccodes.codes_bufr_new_from_samples("BUFR4")
    subsets = 1 if sequence == 340001 and not compressed else SUBSETS
    for key, value in {"masterTablesVersionNumber": 38, "numberOfSubsets": subsets,
                       "compressedData": int(compressed)}.items():
        eccodes.codes_set(handle, key, value)
    for key, factor in FACTORS.items():
        eccodes.codes_set_array(handle, key, [factor] * 500)
    eccodes.codes_set_array(handle, "unexpandedDescriptors", [sequence])
    keys = list(data_keys(handle))
    chosen = keys if len(keys) < 3000 else [keys[at] for at in sorted(chance.sample(range(len(keys)), 3000))]
    columns = [(code, fill(handle, key, subsets if compressed else 1, chance)) for key, code in chosen]
    eccodes.codes_set(handle, "pack", 1)
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return data, [(code, values[subset]) for subset in range(len(columns[0][1])) for code, values in columns
                  if values[subset] is not None]
