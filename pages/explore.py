"""Pick a balance on the front, and see who does what."""

from mmulb.ui.common.shell import require_shell
from mmulb.ui.explore.explorer import explorer

require_shell()
explorer()
