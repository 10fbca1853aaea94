"""What the reading of a table has to tell the user."""

from dataclasses import dataclass, field

from mmulb.errors import InputError

# Past this many faults the file is something else than we think, and more of them help nobody.
_MOST_PROBLEMS = 500


@dataclass
class Log:
    """Each message may start with a place, such as `row 7, column D`."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: dict[str, str] = field(default_factory=dict)

    def problem(self, message: str, place: str = "") -> None:
        self.problems.append(_placed(message, place))
        if len(self.problems) >= _MOST_PROBLEMS:
            raise InputError("There are too many problems to go on.")

    def warn(self, message: str, place: str = "") -> None:
        self.warnings.append(_placed(message, place))

    def note(self, message: str, place: str = "") -> None:
        self.notes.append(_placed(message, place))

    def ask(self, option: str, message: str) -> None:
        """A warning that `option` would settle. The app puts it as a question."""
        self.questions[option] = message
        self.warn(message)

    def take_over(self, other: "Log") -> None:
        self.warnings += other.warnings
        self.notes += other.notes
        self.questions |= other.questions


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def _placed(message: str, place: str) -> str:
    return f"In {place}: {message}" if place else message
