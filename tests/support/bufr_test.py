"""Other tests trust this writer, so ecCodes checks it."""
import eccodes
import pytest

from support import bufr


def read(message, *keys):
    handle = eccodes.codes_new_from_message(message)
    eccodes.codes_set(handle, "unpack", 1)
    values = [list(eccodes.codes_get_array(handle, key)) for key in keys]
    eccodes.codes_release(handle)
    return values


@pytest.mark.parametrize("edition", [2, 3, 4])
def test_every_edition_reads_back(edition):
    message = bufr.message([1001, "001011", 12101], [(10, 7), bufr.text("SHIP", 9), (28815, 16)], edition=edition,
                           centre=78, category=1, master_version=13, local_section=b"abc")
    assert read(message, "edition", "bufrHeaderCentre", "dataCategory", "typicalDay", "blockNumber",
                "airTemperature") == [[edition], [78], [1], [10], [10], [pytest.approx(288.15)]]


def test_compressed_columns_read_back():
    fields = bufr.column([5, None, 12], 7) + bufr.column([3, 3, 3], 10) + bufr.text_column(["A", "BB", "C"], 9)
    blocks, stations, names = read(bufr.message([1001, 1002, 1011], fields, subsets=3, compressed=True),
                                   "blockNumber", "stationNumber", "shipOrMobileLandStationIdentifier")
    assert (blocks, stations) == ([5, eccodes.CODES_MISSING_LONG, 12], [3])
    assert [name.strip() for name in names] == ["A", "BB", "C"]


def test_each_row_is_encoded_in_its_own_subset():
    message = bufr.encode([101000, 31001, 1002], [{"stationNumber": [1, 2]}, {"stationNumber": [None, 4]}], factors=[2])
    assert read(message, "stationNumber") == [[1, 2, eccodes.CODES_MISSING_LONG, 4]]
