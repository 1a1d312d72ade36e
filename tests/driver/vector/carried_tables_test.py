import pytest

from support.bufr import carried_table, message
from support.layers import pick

REPORT = message([363001], [(2731, 12)], edition=3, centre=7, local_version=1, master_version=13)


@pytest.mark.parametrize("threads", ["1", "2"], ids=["alone", "threads"])
def test_a_table_applies_to_the_messages_after_it(opened, warnings, configure, threads):
    configure(GDAL_NUM_THREADS=threads)
    layer = opened(REPORT + carried_table(1) + REPORT + carried_table(2) + REPORT).GetLayer(0)
    assert pick(layer, "message", "tempx") == [(3, 273.1), (5, 27.31)]
    assert len(warnings) == 1 and "message 1 " in warnings[0]


def test_an_unknown_descriptors_error_names_it_with_the_centre_the_versions_and_the_remedy(opened):
    with pytest.raises(RuntimeError, match="3 63 001 .*master table 13 or local table 1 of centre 7 .*METCODES_TABLES"):
        opened(REPORT)
