"""The tactics by name, and the setting `without`, which leaves some of them out."""

from collections.abc import Mapping
from typing import Any

from mmulb.errors import InputError

FOR_STATIONS = ("station_beam", "pair_beam", "refill", "repair", "packing_bound", "exhaustive_beam")
FOR_FRONTS = ("group_beam", "group_window", "fewer_groups", "polish", "exact_front")
TACTICS = (*FOR_STATIONS, *FOR_FRONTS)


def left_out(settings: Mapping[str, Any]) -> frozenset[str]:
    """The tactics that `without` names, as a list or with commas. Raises InputError for any other setting."""
    if unknown := [str(name) for name in settings if name != "without"]:
        raise InputError(f"beam has only the setting 'without', but was given {', '.join(unknown)}.")
    given = settings.get("without", ())
    listed = given if isinstance(given, list | tuple | set | frozenset) else str(given).split(",")
    names = frozenset(str(name).strip() for name in listed)
    if unknown := sorted(names.difference(TACTICS)):
        raise InputError(f"beam has no tactic {unknown[0]!r}. Choose from {', '.join(TACTICS)}.")
    return names
