"""What the reading of a table has to tell the user."""

import shlex
from dataclasses import dataclass, field
from typing import Any

from mmulb.errors import InputError
from mmulb.reading.understanding import Alternative

# Past this many faults the file is something else than we think, and more of them help nobody.
_MOST_PROBLEMS = 500


@dataclass
class Log:
    """The problems, warnings and notes of one reading. Each may start with a place, such as `row 7`."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: dict[str, str] = field(default_factory=dict)
    alternatives: list[Alternative] = field(default_factory=list)

    def problem(self, message: str, place: str = "") -> None:
        self.problems.append(_placed(message, place))
        if len(self.problems) >= _MOST_PROBLEMS:
            raise InputError("There are too many problems to go on.")

    def warn(self, message: str, place: str = "") -> None:
        self.warnings.append(_placed(message, place))

    def note(self, message: str, place: str = "") -> None:
        self.notes.append(_placed(message, place))

    def advise(self, message: str, claim: str, place: str = "", *, ask: bool = False, **options: Any) -> None:
        """A warning that names another reading and its `options`. `ask` if that is as likely."""
        self.warn(f"{message} If {claim}, say so ({_flags(options)}).", place)
        self.alternatives.append(Alternative(claim, options, self.warnings[-1], ask))
        if ask:
            self.questions.setdefault(next(iter(options)), self.warnings[-1])

    def take_over(self, other: "Log") -> None:
        self.warnings += other.warnings
        self.notes += other.notes
        self.questions |= other.questions
        self.alternatives += other.alternatives


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def some_of(names: list[str]) -> str:
    return ", ".join(names if len(names) <= 12 else [*names[:12], "..."])


def _placed(message: str, place: str) -> str:
    return f"In {place}: {message}" if place else message


def _flags(options: dict[str, Any]) -> str:
    """The options of `understand` as the command line takes them."""
    words = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, dict):
            value = [f"{column}={role}" for column, role in value.items()]
        if isinstance(value, list):
            words += [word for item in value for word in (flag.removesuffix("s"), str(item))]
        else:
            words += [flag] if value is True else [flag, str(value)]
    return shlex.join(words)
