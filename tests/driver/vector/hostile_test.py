import os
import random
import re
import resource
import subprocess

import pytest

from fuzz.observation_seeds import crex_seeds, messages
from support.bufr import message
from support.layers import layers
from support.operator_cases import WARM, T

MOST = (65535, 16)
BOMBS = {
    "factors with no data": (message([103000, 31002, 101000, 31002, T], [MOST, MOST, WARM]), "section 4 ends"),
    "fixed replications": (message([105255, 104255, 103255, 102255, 101255, T], [WARM]), "section 4 ends"),
    "repetitions": (message([105000, 31012, 103000, 31012, 101000, 31012, T], [MOST, MOST, MOST, WARM]), "METCODES_"),
    "operators alone": (message([T, 105255, 104255, 103255, 102255, 101255, 201000], [WARM]),
                        "expand to more|METCODES_"),
    "absent data": (message([T, 105000, 31002, 104255, 103255, 102255, 221001, T], [WARM, MOST]), "METCODES_"),
    "constant subsets": (message([101000, 31012, T], [MOST, (0, 6), WARM, (0, 6)], subsets=65535, compressed=True),
                         "METCODES_MAX_VALUES"),
    "subsets with no data": (message([307080], [WARM], subsets=65535), "section 4 ends"),
    "deep nesting": (message([100001 + 1000 * span for span in range(40, 0, -1)] + [T], [WARM]),
                     "METCODES_MAX_NESTING"),
}


@pytest.mark.skipif("METCODES_SANITIZE" in os.environ, reason="sanitizers reserve terabytes of addresses")
@pytest.mark.parametrize("bomb", BOMBS)
def test_a_bomb_is_refused_within_a_gibibyte_and_costs_no_other_message(saved, bomb):
    data, cause = BOMBS[bomb]
    result = subprocess.run(["ogrinfo", "-al", saved(data + message([T], [WARM]))], capture_output=True, text=True,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30)), timeout=120)
    assert re.search(cause, result.stderr) and "= 293.15" in result.stdout


def test_the_limits_have_settings(opened, configure):
    configure(METCODES_MAX_NESTING="50")
    assert opened(BOMBS["deep nesting"][0]).GetLayer(0).GetFeatureCount() == 1
    configure(METCODES_MAX_VALUES="99")
    with pytest.raises(RuntimeError, match="more than 99 values; METCODES_MAX_VALUES"):
        opened(message([101100, T], [WARM] * 100))


def test_mutated_messages_give_rows_or_an_error_that_names_the_file(opened, configure):
    configure(METCODES_MAX_VALUES="20000")
    chance, outcomes = random.Random(7), []
    for seed in [*messages(), *crex_seeds()]:
        for layout in ["RELATIONAL", "FLAT", "VALUES"] * 4:
            data = bytearray(seed)
            for _ in range(2):
                at = chance.randrange(8, len(data) - 4)
                data[at] = chance.choice([0, 255, data[at] ^ 1, data[at] ^ 1 << chance.randrange(8)])
            try:
                dataset = opened(bytes(data), LAYOUT=layout)
            except RuntimeError as error:
                assert ".bufr" in str(error) or not str(error)  # GDAL is silent if no driver claims the file
                outcomes.append(False)
                continue
            outcomes.append(True)
            for layer in layers(dataset):
                assert sum(1 for _ in layer) == layer.GetFeatureCount()
    assert 0.2 < sum(outcomes) / len(outcomes) < 0.9
