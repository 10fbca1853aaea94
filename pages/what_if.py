"""Other head counts and demand, today's crew, and scenarios to compare."""

from mmulb.ui.common.messages import line_summary
from mmulb.ui.common.shell import require_shell
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import heading, lazy_tabs
from mmulb.ui.what_if import crew, demand, head_count, scenarios

require_shell()
line = workspace().instance
heading(line.name or "Unnamed line", line_summary(line))
studies = {
    "Head count": head_count.view,
    "Demand": demand.view,
    "Crew": crew.view,
    "Scenarios": scenarios.view,
}
lazy_tabs(studies, key="what-if-tab")
