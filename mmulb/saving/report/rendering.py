"""The Jinja2 environment. It escapes every value, so that users' text stays text."""

from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.plots.drawing import Drawing
from mmulb.plots.style import shorten
from mmulb.plots.svg import to_svg
from mmulb.saving.floor_sheets import OPERATOR_SIGNERS, SIGNERS

PAGE_WIDTH = 700  # pixels, as in the style sheet


def render(template: str, **values: Any) -> bytes:
    """The document that a file in `templates/` makes of these `values`."""
    return _environment().get_template(template).render(values).encode(errors="replace")


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mmulb.saving.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(figure=figure, shorten=shorten, counted=count, svg=_svg)
    environment.globals.update(SIGNERS=SIGNERS, OPERATOR_SIGNERS=OPERATOR_SIGNERS)
    return environment


def _svg(drawing: Drawing) -> Markup:
    """`to_svg` escapes the text in it."""
    return Markup(to_svg(drawing))
