"""A process remembers the survey of a file, and notices when the file, the options or the tables differ."""
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from osgeo import gdal

from support.bufr import message
from support.layers import content, names, pick

PADDING = bytes(600_000)
TABLE = ("FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n"
         "063250,Made up,m,{},0,8\n")


def reading(temperature):
    return message([12101], [(temperature * 100, 16)])


def overwrite(path, data):
    """In place, and with the old time of modification."""
    before = os.stat(path)
    with open(path, "r+b") as file:
        file.write(data)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def bytes_read(work):
    def so_far():
        return int(re.search(r"rchar: (\d+)", Path("/proc/self/io").read_text())[1])
    before = so_far()
    work()
    return so_far() - before


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """A folder of files that were written so long ago that their times can be trusted."""
    folder = tmp_path_factory.mktemp("old")
    for name in ["same", "changed", "replaced", "held", *map(str, range(17))]:
        (folder / name).write_bytes(reading(280) + PADDING)
    (folder / "local").write_bytes(reading(280) + message([63250], [(25, 8)]))
    (folder / "tables").mkdir()
    (folder / "tables/b.csv").write_text(TABLE.format(0))
    time.sleep(3.1)
    return folder


def temperatures(dataset):
    return pick(dataset.GetLayer(0), "air_temperature")


def test_a_file_is_read_through_only_once(opened, configure, old):
    def read():
        assert temperatures(opened(old / "same")) == [280]
    assert bytes_read(read) > len(PADDING) > 2 * bytes_read(read)
    configure(METCODES_REMEMBER="NO")
    assert bytes_read(read) > len(PADDING)


def test_only_the_last_sixteen_are_remembered(opened, old):
    for number in range(17):
        opened(old / str(number))
    assert bytes_read(lambda: opened(old / "1")) < len(PADDING) < bytes_read(lambda: opened(old / "0"))


def test_a_change_that_keeps_size_and_time_is_noticed(opened, old):
    path = old / "changed"
    assert temperatures(opened(path)) == [280]
    for temperature in range(281, 330):  # many of these fall within one tick of the file system's clock
        overwrite(path, reading(temperature))
        assert temperatures(opened(path)) == [temperature]


def test_a_file_that_takes_the_name_of_another_is_noticed(opened, old, saved):
    before = opened(old / "replaced", LAYOUT="STANDARD")
    assert temperatures(opened(old / "replaced")) == [280]
    os.replace(saved(reading(290) + PADDING), old / "replaced")
    assert temperatures(opened(old / "replaced")) == [290] and names(before) == []


def test_options_and_tables_count_and_warnings_are_given_again(opened, configure, warnings, old):
    path = old / "local"
    assert len(names(opened(path))) == len(names(opened(path))) == 1
    assert len(warnings) == 2 and warnings[0] == warnings[1]
    assert names(opened(path, LAYOUT="VALUES")) == ["values"]
    with pytest.raises(RuntimeError, match="0 63 250"):
        opened(path, STRICT="YES")
    configure(METCODES_TABLES=str(old / "tables"))
    assert pick(opened(path).GetLayer(1), "made_up") == [25]
    overwrite(old / "tables/b.csv", TABLE.format(1).encode())
    assert pick(opened(path).GetLayer(1), "made_up") == [2.5]


def test_threads_share_a_survey_that_outlives_its_dataset(old):
    def read(_):
        dataset = gdal.OpenEx(str(old / "held"), gdal.OF_VECTOR)
        return [row["air_temperature"] for rows in content(dataset).values() for row in rows]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, range(16))) == [[280]] * 16
