"""The playbook on paper and in the workbook."""

import re

import pytest

import mmulb
from mmulb.saving.write import to_file
from tests.awkward import awkward_line
from tests.saving.test_workbook import opened
from tests.studies.test_playbook import REPEATABLE, cell_playbook


def test_it_prints_as_a_page_for_the_team_leader_and_one_for_each_head_count():
    html = to_file(cell_playbook(), "playbook.html", revision="C").decode()
    titles = ["Playbook", "1 operator", *(f"{many} operators" for many in range(2, 6))]
    assert re.findall("<h1>(.*)</h1>", html) == titles
    assert html.count("</small>C<") == html.count("<svg xmlns") == len(titles)
    assert "<script" not in html


def test_users_text_stays_text():
    html = to_file(mmulb.study_playbook(awkward_line(), [2, 3], **REPEATABLE), "playbook.html").decode()
    assert "&lt;b&gt;x&lt;/b&gt;" in html
    assert not any(tag in html for tag in ("<b>x", "<script", "<i>", "<u>", "<r>"))


def test_the_workbook_holds_it_and_opens_again_as_the_line():
    playbook = cell_playbook()
    content = to_file(playbook, "playbook.xlsx")
    book = opened(content)
    assert book.sheetnames[:3] == ["Playbook", "1 operator", "2 operators"]
    rows = [row[:2] for row in book["Playbook"].values if isinstance(row[0], int)]
    assert rows == [(entry.operators, pytest.approx(entry.pieces_an_hour, abs=0.05)) for entry in playbook]
    assert mmulb.read(content) == playbook.instance


def test_a_chosen_head_count_adds_its_operators_sheets_and_keeps_the_demand():
    content = to_file(cell_playbook(), "playbook.xlsx", chosen=1)
    assert {"Playbook", "Operator 1", "Operator 2"} <= set(opened(content).sheetnames)
    reading = mmulb.understand(content)
    saved = reading.result.balances[reading.chosen]
    assert (saved.stations, saved.instance.demand_takt) == (
        cell_playbook().head_counts[1].balance.stations,
        20,
    )
