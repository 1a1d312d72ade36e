from pathlib import Path

from samples.aviation import aviation


def test_the_sample_is_what_its_generator_writes():
    assert Path(__file__).with_name("aviation.txt").read_bytes() == aviation()
