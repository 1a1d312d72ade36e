import re

import pytest

from docs.pages import ROOT, blocks, run_script

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
NEEDS_A_SERVER = ("postgis.md", "spark.md")  # tests/system runs them


def name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page) and page.name not in NEEDS_A_SERVER], ids=name)
def test_the_commands_work(page, tmp_path):
    run_script("".join(blocks(page)), tmp_path)


@pytest.mark.parametrize("script", ["ogrinfo none.bufr\ntrue", "ogrinfo -ro synop.bufr -sql 'SELECT x FROM synop'"])
def test_a_wrong_command_is_noticed(script, tmp_path):
    with pytest.raises(AssertionError):
        run_script(script, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_lead_to_files(page):
    prose = re.sub(r"^```.*?^```|`.*?`", "", page.read_text(), flags=re.M | re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
