"""mmulb's own workbook: sheets to print, sheets that hold the line, and a hidden record of the result."""

from mmulb.saving.workbook.reopen import is_saved_workbook, read_saved_workbook
from mmulb.saving.workbook.save import to_workbook

__all__ = ["is_saved_workbook", "read_saved_workbook", "to_workbook"]
