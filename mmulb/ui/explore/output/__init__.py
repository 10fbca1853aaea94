"""Whether the selected balance makes the demand: a sentence for the top of the explorer, and one tab."""

from mmulb.ui.explore.output.headline import real_output, verdict
from mmulb.ui.explore.output.kept_plans import adopt_plan, needs_plan
from mmulb.ui.explore.output.tab import output_view

__all__ = ["adopt_plan", "needs_plan", "output_view", "real_output", "verdict"]
