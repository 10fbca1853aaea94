"""Search with chosen settings, return to earlier runs, and compare algorithms."""

from mmulb.ui import comparing, runs
from mmulb.ui.shell import require_shell
from mmulb.ui.state import workspace
from mmulb.ui.text import line_summary
from mmulb.ui.widgets import heading, lazy_tabs


def balance() -> None:
    runs.run_form()
    runs.run_list()


def compare() -> None:
    comparing.comparison_form()
    comparing.comparison_results()


require_shell()
line = workspace().instance
heading(line.name or "Unnamed line", line_summary(line))
lazy_tabs({"Run": balance, "Compare algorithms": compare}, key="run-tab")
