"""Saying in the app that the plant has only one of a kind of equipment."""

from mmulb import Rules, evaluate
from mmulb.ui.common.state import Workspace
from tests.search.test_single_equipment import BOOTH, LINE, TWO_BOOTHS


def test_one_click_at_the_list_of_equipment_sets_the_rule_and_shows_what_breaks_it(app):
    work = Workspace(LINE.replace(rules=Rules()))
    work.keep_balance(evaluate(work.instance, TWO_BOOTHS), "Mine")
    test = app("explore", work)
    test.pills(key="single-equipment").set_value([BOOTH]).run()
    assert test.work.instance.rules.single_equipment == (BOOTH,)
    assert "There is only one Test booth" in test.alerts()
    test.pills(key="single-equipment").set_value([]).run()
    assert not test.work.instance.rules


def test_the_rules_tab_shows_the_rule_and_takes_it_back(app):
    test = app(None, LINE, {"instance-tab": "Rules"})
    chosen = test.labelled("multiselect", "We have only one")
    assert chosen.value == [BOOTH]
    chosen.set_value([]).run()
    assert not test.work.instance.rules
