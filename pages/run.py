"""Search with chosen settings, return to earlier runs, and compare algorithms."""

from mmulb.ui.common.messages import line_summary
from mmulb.ui.common.shell import require_shell
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import heading
from mmulb.ui.run import comparing, runs

require_shell()
line = workspace().instance
heading(line.name or "Unnamed line", line_summary(line))
runs.run_form()
runs.run_list()
comparing.comparison_section()
