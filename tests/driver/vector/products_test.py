"""ecCodes encodes seeded random values for each product, and we must read what it reads."""
from collections import Counter

import numpy as np
import pytest

from support.layers import layers, names, rows
from support.products import SEQUENCES
from support.random_messages import random_message


def elements(dataset):
    found = []
    for batch in dataset.GetLayer(0).GetArrowStreamAsNumPy():
        numbers = np.ma.filled(batch["value"], np.nan)
        found += [(int(code), float(number) if number == number else text.decode())
                  for code, number, text in zip(batch["descriptor"], numbers, batch["text"])
                  if code < 100000 and code // 1000 != 31]
    return found


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_every_value_is_read_and_has_a_cell_in_the_products_layers(opened, sequence, compressed):
    data, expected = random_message(sequence, compressed)
    assert elements(opened(data, LAYOUT="VALUES")) == expected

    dataset = opened(data)
    assert names(dataset)[0] == SEQUENCES[sequence]
    cells = Counter(value for layer in layers(dataset) for row in rows(layer) for key, value in row.items()
                    if key not in ("message", "subset", "item", "parent_item"))
    assert not Counter(value for _, value in expected) - cells
