"""The public charts, and what a notebook shows."""

import subprocess
import sys
from html import escape

import plotly.graph_objects as go
import pytest

from mmulb import Balance, InputError, Station, charts
from tests.awkward import NAMES, awkward_line
from tests.balances import planned_sewing_line, result_of
from tests.lines import jackson, line


@pytest.mark.parametrize("name", charts.__all__)
def test_each_chart_draws_a_result_and_refuses_what_it_cannot(name):
    assert go.Figure(getattr(charts, name)(result_of(jackson())).to_dict()).data
    with pytest.raises(InputError, match="not"):
        getattr(charts, name)("line.csv")


def test_plotly_is_not_loaded_before_a_chart_is_asked_for():
    script = "import sys, mmulb.charts; print('plotly' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"False"


def test_a_notebook_shows_who_does_what_and_names_stay_text():
    shown = result_of(awkward_line())._repr_html_()
    assert all(escape(name) in shown for name in NAMES if "$" not in name)
    assert not any(markup in shown for markup in ("<b>x", "<script", "<u>", "$x$"))
    assert "OP60" in planned_sewing_line()._repr_html_()


def test_a_notebook_shows_faults_and_needs_no_cycle_time():
    assert "Does not hold" in Balance(line([3], cycle_time=2), [Station(["1"])])._repr_html_()
    assert "1 operator" in Balance(line([3]), [Station(["1"])])._repr_html_()
