import dataclasses

import plotly.graph_objects as go
import pytest

import mmulb
from mmulb.plots.flow import plot_cycle_loads, plot_output, plot_time_spent
from tests.flow.small_lines import worked_example


def validated(figure):
    return go.Figure(figure.to_dict())


def test_each_plan_is_a_point_to_click():
    plans = mmulb.plan(worked_example(10), 2, iterations=10)
    clickable = validated(plot_output(plans, shown=plans[1], dark=True)).data[-1]
    assert list(clickable.y) == [plan.output for plan in plans]
    assert [index for (index,) in clickable.customdata] == list(clickable.x) == list(range(len(plans)))


def test_time_and_loads_are_shown_by_operator_and_labels_stay_text():
    flow = mmulb.simulate(dataclasses.replace(worked_example(10), labels=["<b>x</b>", "B", "C", "D"]))
    spent, loads = validated(plot_time_spent(flow)), validated(plot_cycle_loads(flow))
    stacks = zip(*(trace.y for trace in spent.data if trace.type == "bar"), strict=True)
    assert list(map(sum, stacks)) == pytest.approx([flow.real_cycle_time] * 4)
    assert [sum(row) / 5 for row in loads.data[0].z] == pytest.approx(flow.balance.loads)
    assert spent.layout.xaxis.ticktext[0] == loads.layout.yaxis.ticktext[0] == "&lt;b&gt;x&lt;/b&gt;"
