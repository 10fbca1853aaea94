"""Load or edit a line."""

from mmulb.ui.common.shell import require_shell
from mmulb.ui.instance.line_page import line_page

require_shell()
line_page()
