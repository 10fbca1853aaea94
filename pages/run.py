"""Balance the line."""

from mmulb.ui.shell import require_shell
from mmulb.ui.solving import balance_button

require_shell()
balance_button()
