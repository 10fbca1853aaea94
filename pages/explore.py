"""Pick a balance on the front, and see who does what."""

from mmulb.ui.explorer import explorer
from mmulb.ui.shell import require_shell

require_shell()
explorer()
