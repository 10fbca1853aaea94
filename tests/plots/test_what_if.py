import plotly.graph_objects as go
import pytest

from mmulb import Rules, evaluate
from mmulb.plots.takt import plot_takt
from mmulb.plots.what_if import plot_mix, plot_moves
from mmulb.studies.mix import study_mix
from mmulb.studies.rebalancing import rebalance
from mmulb.studies.takt import study_takt
from tests.lines import jackson, line


def validated(figure):
    assert "<u>" not in figure.to_json().replace("\\u003c", "<").replace("\\u003e", ">")
    return go.Figure(figure.to_dict())


@pytest.mark.parametrize("cycle_times", [[5, 15], [10]])
def test_every_step_can_be_clicked_where_it_is_drawn(cycle_times):
    study = study_takt(jackson(time_unit="<u>"), cycle_times, iterations=10)
    clickable = set()
    for trace in validated(plot_takt(study, selected=0, dark=True)).data:
        for (place,), cycle, height in zip(trace.customdata or (), trace.x, trace.y, strict=False):
            step = study.steps[place]
            assert study.step_at(cycle, layout=step.layout) is step and round(height) == step.stations
            clickable.add(place)
    assert clickable == set(range(len(study.steps)))


def test_the_saving_and_the_cycle_times_without_a_balance_are_shaded():
    figure = plot_takt(study_takt(jackson(), [5, 15], iterations=10))
    saved = next(trace for trace in figure.data if trace.name == "The U saves")
    assert (saved.base, saved.x, saved.y) == ((7,), (1,), (7.5,))
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(5, 7), (10, 10)]


def test_the_staircase_breaks_off_where_a_shared_task_loses_its_helper():
    rules = Rules(share_long_tasks=True, together=[["1", "2"]])
    figure = plot_takt(study_takt(line([6, 4], rules=rules), [5, 12], iterations=10))
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(6, 10)]
    assert None in next(trace for trace in figure.data if trace.name == "U-shaped").x


def test_overloaded_stations_stand_out_and_each_option_stands_at_its_figures():
    instance = line([(2, 8), (2, 4), (3, 1)], [(1, 2)], 9, (1, 1), time_unit="<u>")
    study = study_mix(evaluate(instance, [["1", "2"], ["3"]]), {"B": 3})
    bars = {trace.name: (trace.x, trace.y) for trace in validated(plot_mix(study)).data}
    assert (bars["Overloaded"], bars["Load before"]) == (((1,), (10,)), ((1, 2), (8, 2)))
    options = rebalance(study.after, iterations=10)
    drawn = {
        place: (moves, smoothness)
        for trace in validated(plot_moves(study.after, options, selected=0)).data
        for (place,), moves, smoothness in zip(trace.customdata or (), trace.x, trace.y, strict=False)
    }
    assert drawn == {place: (len(o.moves), o.balance.smoothness) for place, o in enumerate(options)}
