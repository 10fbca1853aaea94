"""Search with chosen settings, return to earlier runs, and compare algorithms."""

from mmulb.ui.common.messages import line_summary
from mmulb.ui.common.shell import require_shell
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import heading, lazy_tabs
from mmulb.ui.run import comparing, runs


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
