"""Documents to print, as HTML. Python gathers what a page says, and `templates/` lays it out."""

from mmulb.saving.report.balance_report import to_report

__all__ = ["to_report"]
