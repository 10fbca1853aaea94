"""A colour for each category of task, the same in every chart."""

import re

from mmulb.model.categories import category_times
from mmulb.model.instance import Instance
from mmulb.plots.style import Palette

_GREEN, _AMBER, _RED, _OTHERS = 2, 1, 5, (0, 3, 4, 6)
# Plants colour these three alike. The first that matches counts.
_USUAL = (
    (re.compile(r"^(necessary|required|essential|incidental|auxiliary|nnva|rnva|bva|sva)\b"), _AMBER),
    (re.compile(r"^(waste|muda|nva|non\W?value)"), _RED),
    (re.compile(r"^(va$|value)"), _GREEN),
)


def category_colours(instance: Instance, colours: Palette) -> dict[str, str]:
    """Green for value-adding, amber for necessary and red for waste. Past seven, the smallest get none."""
    categories = list(category_times(instance))[: len(_USUAL) + len(_OTHERS)]
    places: dict[str, int] = {}
    for category in categories:
        usual = next((place for words, place in _USUAL if words.search(category.lower())), None)
        if usual is not None and usual not in places.values():
            places[category] = usual
    free = (place for place in (*_OTHERS, _AMBER, _GREEN, _RED) if place not in places.values())
    return {name: colours.colour(places[name] if name in places else next(free)) for name in categories}
