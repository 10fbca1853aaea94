"""Typed access to JSON that anyone may have written. Each fault names its field and its place."""

import difflib
import reprlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from mmulb.errors import InputError
from mmulb.model.fields import Field
from mmulb.model.numbers import number_fault

_REQUIRED: Any = object()


class Fields:
    """One JSON object, and how messages refer to it. A field that is null counts as missing."""

    def __init__(self, data: Any, where: str) -> None:
        if not isinstance(data, Mapping):
            raise InputError(f"Expected named fields in braces for {where}, but found {reprlib.repr(data)}.")
        self._data, self.where = data, where

    @property
    def names(self) -> list[str]:
        return list(self._data)

    def allow_only(self, known: Collection[str], *, strictly: bool = False) -> None:
        """Refuse a misspelt field, which would otherwise be lost. Others pass, unless `strictly`."""
        for name in self._data.keys() - known:
            if meant := difflib.get_close_matches(str(name).lower(), known, n=1, cutoff=0.85):
                raise InputError(f"Unknown field {name!r} in {self.where}. Did you mean {meant[0]!r}?")
            if strictly:
                raise InputError(f"Unknown field {name!r} in {self.where}. Use {', '.join(known)}.")

    def get(self, name: str, default: Any = _REQUIRED) -> Any:
        return self._typed(name, object, "", default)

    def text(self, name: str, default: Any = _REQUIRED) -> str:
        return self._typed(name, str, "text", default)

    def number(self, name: str, default: Any = _REQUIRED) -> Any:
        return self._typed(name, int | float, "a number", default)

    def amount(self, name: str, default: Any = _REQUIRED) -> Any:
        """A number that is finite and not negative."""
        value = self.number(name, default)
        if value is not default and number_fault(value):
            raise self._wrong(name, "a number from 0 up")
        return value

    def count(self, name: str, default: Any = _REQUIRED) -> Any:
        value = self.amount(name, default)
        if value is not default and value != int(value):
            raise self._wrong(name, "a whole number")
        return value if value is default else int(value)

    def id(self, name: str) -> str:
        return str(self._typed(name, str | int, "text"))

    def ids(self, name: str, of: str = "task ids") -> tuple[str, ...]:
        return self._ids(name, self._list(name, ()), f"a list of {of}")

    def id_lists(self, name: str) -> list[tuple[str, ...]]:
        return [self._ids(name, group, "a list of lists of task ids") for group in self._list(name, ())]

    def number_list(self, name: str) -> list[Any]:
        return list(self._list(name))

    def numbers(self) -> dict[str, Any]:
        """Every field. The instance checks the values, and names the task that they belong to."""
        return dict(self._data)

    def described(self, fields: Iterable[Field]) -> dict[str, Any]:
        """The values of those task fields or rules that are present."""
        return {field.name: self._described(field) for field in fields if field.name in self._data}

    def part(self, name: str, *, required: bool = False) -> "Fields":
        return Fields(self.get(name, _REQUIRED if required else {}), f"{name!r} of {self.where}")

    def objects(self, name: str, each: str) -> list["Fields"]:
        return [
            Fields(item, f"{each} {number} of {self.where}")
            for number, item in enumerate(self._list(name), 1)
        ]

    def _described(self, field: Field) -> Any:
        if field.kind == "names":
            return self.ids(field.name, "names")
        if field.kind == "groups":
            return self.id_lists(field.name)
        if field.kind == "stations":
            allowed = self.part(field.name)
            return {task: allowed.number_list(task) for task in allowed.names}
        read = {"text": self.text, "switch": self.get}.get(field.kind, self.number)
        return read(field.name, field.default)

    def _list(self, name: str, default: Any = _REQUIRED) -> Any:
        return self._typed(name, list | tuple, "a list", default)

    def _ids(self, name: str, items: Any, expected: str) -> tuple[str, ...]:
        if not isinstance(items, list | tuple) or any(type(item) not in (str, int) for item in items):
            raise self._wrong(name, expected)
        return tuple(map(str, items))

    def _typed(self, name: str, kind: Any, expected: str, default: Any = _REQUIRED) -> Any:
        value = self._data.get(name)
        if value is None:
            if default is _REQUIRED:
                raise InputError(f"The field {name!r} is missing from {self.where}.")
            return default
        if not isinstance(value, kind) or (expected and isinstance(value, bool)):
            raise self._wrong(name, expected)
        return value

    def _wrong(self, name: str, expected: str) -> InputError:
        found = reprlib.repr(self._data[name])
        return InputError(f"The field {name!r} of {self.where} is {found}, but must be {expected}.")
