from pathlib import Path

import pytest

from samples.observations import SAMPLES


@pytest.mark.parametrize("name", SAMPLES)
def test_the_sample_is_what_its_generator_writes(name):
    assert (Path(__file__).parent / name).read_bytes() == SAMPLES[name]()
