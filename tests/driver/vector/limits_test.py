import pytest

from support.bufr import message
from support.operator_cases import WARM, T


def test_a_template_may_have_1000_child_layers(opened):
    def report(groups):
        return message([101000, 31001, T] * groups, [(1, 8), WARM] * groups)
    assert opened(report(1000)).GetLayerCount() == 1001
    with pytest.raises(RuntimeError, match="more than 1000 replications"):
        opened(report(1001))


def test_a_crex_message_may_have_16_mebibytes(opened):
    def report(size, end=b"++7777"):
        return b"CREX++ T000103 A000 B01001++ 07".ljust(size - len(end)) + end
    assert opened(report(16 << 20)).GetLayer(0).GetNextFeature()["block_number"] == 7
    with pytest.raises(RuntimeError, match="longer than 16 MiB"):
        opened(report((16 << 20) + 1))
    with pytest.raises(RuntimeError, match="cut short"):
        opened(report(16 << 20, b"++77"))
