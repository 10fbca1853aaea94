import html
import re

import plotly.graph_objects as go
import pytest

from mmulb import evaluate, plots
from mmulb.generate import generate
from mmulb.plots.style import amount, escape, palette, task_text
from mmulb.saving.samples import load_sample
from tests.awkward import NAMES, awkward_line
from tests.balances import greedy, planned_sewing_line, result_of
from tests.lines import line


@pytest.mark.parametrize("name", NAMES)
def test_escaped_text_has_no_markup_and_reads_back(name):
    assert not re.search("[<>$%]", escape(name))
    assert html.unescape(escape(name)) == name


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (100, "100"), (77.8333, "77.8"), (123456.7, "123,457"), (0.0000125, "0.0000125")],
)
def test_numbers_have_no_exponent_or_noise(value, text):
    assert amount(value, "") == text


@pytest.mark.parametrize(
    ("id", "name", "text"),
    [
        ("7", "", "<b>7</b>"),
        ("7", "Fit the rear guard", "<b>7</b> Fit the<br>rear guard"),
        ("OP 1-2", "Fit the rear guard", "<b>OP 1-2</b> Fit<br>the rear…"),
        ("A-very-long-id", "Fit", "<b>A-very-lo…</b><br>Fit"),
    ],
)
def test_a_task_is_wrapped_and_cut_to_its_box(id, name, text):
    assert task_text(id, name, width=10, lines=2) == text


def luminance(colour):
    parts = [((part / 255 + 0.055) / 1.055) ** 2.4 for part in bytes.fromhex(colour[1:])]
    return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2] + 0.05


@pytest.mark.parametrize("dark", [False, True])
def test_text_has_the_contrast_that_wcag_asks_for(dark):
    colours = palette(dark)
    pairs = [(ink, colours.surface) for ink in (colours.text, colours.muted, colours.alert)]
    pairs += [(colours.text, colours.tint(colour, 0.35)) for colour in colours.series]
    for pair in pairs:
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5


@pytest.mark.parametrize(
    "instance",
    [
        line([0], cycle_time=1),
        line([1, 2, 3], cycle_time=3, layout="straight"),
        awkward_line(),
        generate(300, models=12).replace(cycle_time=95),
        load_sample("washing-machine"),
    ],
    ids=lambda instance: f"{len(instance.tasks)} tasks",
)
def test_every_figure_passes_plotlys_validation_with_few_traces(instance):
    result, today = result_of(instance, 2), evaluate(load_sample("espresso-machine"))
    marks = {"Today": today, "Edit": greedy(instance)}
    figures = [plot(result, selected=0, marks=marks) for plot in (plots.plot_front_2d, plots.plot_front_3d)]
    for balance in (result.recommended, today, planned_sewing_line()):
        figures += [
            plot(balance, dark=True) for plot in (plots.plot_line, plots.plot_yamazumi, plots.plot_loads)
        ]
        figures.append(plots.plot_precedence(balance.instance, balance=balance))
    for figure in figures:
        assert 0 < sum(trace.visible is not False for trace in go.Figure(figure.to_dict()).data) <= 16
