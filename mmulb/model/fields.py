"""How a task field or a rule is described, once. Checks, saved formats, tables and options follow from it."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from immutabledict import immutabledict

from mmulb.model.numbers import number_fault, plain_number

Kind = Literal["text", "time", "factor", "count", "switch", "names", "groups", "stations"]


class Field(NamedTuple):
    """The description of one optional field of a task, or of one kind of rule.

    `name` is the attribute and the key in documents. `since` is the format version that first had it.
    """

    name: str
    kind: Kind
    label: str
    meaning: str
    default: Any
    since: int

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def is_single(self) -> bool:
        """One value, which fits a cell or a control, as opposed to a list that names tasks."""
        return self.kind not in ("groups", "stations")

    def is_used(self, owner: object) -> bool:
        return getattr(owner, self.name) != self.default

    def normalise(self, value: Any) -> Any:
        """The value in its frozen form. What is of the wrong type is left for `fault` to name."""
        if value is None:
            return self.default
        if self.kind == "text":
            return str(value).strip()
        if self.kind == "names":
            return tuple(dict.fromkeys(name.strip() for name in task_ids(value) if name.strip()))
        if self.kind == "groups":
            return tuple(map(task_ids, value))
        if self.kind == "stations":
            return immutabledict({str(task): tuple(map(plain_number, at)) for task, at in value.items()})
        value = plain_number(value)
        return int(value) if self.kind == "count" and type(value) is float and value.is_integer() else value

    def fault(self, value: Any) -> str | None:
        """Why a single value is not allowed, as the end of a sentence."""
        if value is self.default or not self.is_single or self.kind in ("text", "names"):
            return None
        if self.kind == "switch":
            return None if type(value) is bool else f"is {value!r}, but must be true or false"
        if self.kind == "count" and (type(value) is not int or value < 1):
            return f"is {value!r}, but must be a whole number from 1 up"
        return number_fault(value, positive=self.kind != "time")


def described(default: Any, kind: Kind, label: str, meaning: str, *, since: int = 1) -> Any:
    """A dataclass field that `fields_of` will list."""
    about = {"about": (kind, label, meaning, default, since)}
    if isinstance(default, Mapping):
        return dataclasses.field(default_factory=immutabledict, metadata=about)
    return dataclasses.field(default=default, metadata=about)


def fields_of(owner: Any) -> tuple[Field, ...]:
    return tuple(Field(f.name, *f.metadata["about"]) for f in dataclasses.fields(owner) if f.metadata)


def task_ids(ids: Any) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))
