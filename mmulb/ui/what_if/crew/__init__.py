"""The tab Crew: who stands where today, with or without a skills matrix."""

from mmulb.ui.what_if.crew.tab import view

__all__ = ["view"]
