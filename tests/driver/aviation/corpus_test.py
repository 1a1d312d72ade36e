"""Bulletins as they were received. The counts are of the reports that the eye finds in each file."""
import re
from pathlib import Path

import pytest

from support.layers import rows

FOLDER = Path(__file__).resolve().parents[4] / "shared/corpus/aviation"
FILES = sorted(FOLDER.glob("*.txt"))
REPORTS = {"metar_badchars": 3, "metar_collective": 12, "metar_first": 2, "metar_kawn": 3, "taf_TAF_EGRR": 8,
           "taf_TAF_collective": 2}
FAULTS = {"metar_collective": ["QQQQ O81354Z", "1QQQ 081354Z"]}
UNPARSED = {"metar_collective": ["T00500022"], "taf_TAFLBF": ["FM256300"],
            "taf_TAF_amd": ["620258 620159 KBKN080 620307 620129"]}


@pytest.mark.parametrize("path", list(FOLDER.parent.glob("bufr/EGRR*.DAT")), ids=lambda path: path.stem)
def test_a_real_feed_of_bufr_and_text_gives_a_report_for_each_end_mark(opened, warnings, path):
    bulletins = re.findall(rb"\nS[AP][A-Z]{2}\d\d [A-Z]{4} \d{6}(.*?)\x03", path.read_bytes(), re.S)
    found = rows(opened(path, "METAR:").GetLayerByName("metar_text"))
    assert len(found) == sum(len(re.findall(rb"\b[A-Z]{4} [^=]+=", text)) for text in bulletins) > 100
    assert warnings == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_file_reads_or_names_its_fault(opened, warnings, path):
    if path.stem == "metar_sa":
        with pytest.raises(RuntimeError, match="airways code"):
            opened(path)
        return
    dataset = opened(path)
    found = rows(dataset.GetLayer(0))
    assert dataset.GetLayer(0).GetName() == path.stem.split("_")[0] + "_text"
    assert len(found) == REPORTS.get(path.stem, 1)
    assert [row["unparsed"] for row in found if row["unparsed"]] == UNPARSED.get(path.stem, [])
    assert [warning.split('"')[1][:12] for warning in warnings] == FAULTS.get(path.stem, [])
    for row in rows(dataset.GetLayerByName("taf_text_periods")) if path.stem != "taf_TAFLBF" else []:
        [taf] = [taf for taf in found if taf["message"] == row["message"]]
        assert taf["valid_from"] <= row["valid_from"] < row["valid_to"] <= taf["valid_to"]
