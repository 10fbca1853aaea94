"""What the pictures of a line share, with fixed benches or without: colours, marks and words."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import cycle

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.plots.drawing import Drawing, Label, Rect, text_width
from mmulb.plots.parts import LONGEST_HINT, Box, task_facts
from mmulb.plots.style import Palette, palette, shorten

# For the light and the dark theme. None is near red, which means an overload.
_OPERATOR_COLOURS = {
    False: ("#0072b2", "#e69f00", "#009e73", "#7d62c8", "#a39600", "#3aa8d8", "#6b7280"),
    True: ("#3d9fe0", "#f0b030", "#26bd94", "#a893ee", "#d8cd3a", "#a3d9f7", "#a3abb8"),
}
_MOST_FAULTS_IN_HINT, _LONGEST_UNIT = 5, 4


@dataclass(frozen=True)
class FloorLook:
    """How one balance is to be drawn. Stations count from 1.

    marked: tasks that stand out, which the key calls `mark_label`.
    highlight: a station that stands out, with all the others pale.
    people: the names of those who work at each station.
    """

    balance: Balance
    dark: bool = False
    marked: Collection[str] = ()
    mark_label: str = "Moved"
    highlight: int | None = None
    people: Mapping[int, Sequence[str]] = field(default_factory=dict)

    @property
    def colours(self) -> Palette:
        return palette(self.dark)

    @cached_property
    def station_colours(self) -> dict[int, str]:
        own = operator_colours(self.balance, dark=self.dark)
        if self.highlight is not None:
            pale = self.colours.tint(self.colours.muted, 0.55)
            return {number: colour if number == self.highlight else pale for number, colour in own.items()}
        return own

    def band(self, box: Box, number: int) -> Rect:
        """The area behind a station's work, in red if it is overloaded."""
        colour, edge_width = self.station_colours[number], 1.2
        if number in self._overloaded:
            colour, edge_width = self.colours.alert, 2.5
        return Rect(box, self.colours.tint(colour, 0.14), colour, edge_width, 8, self._station_hint(number))

    @cached_property
    def _overloaded(self) -> set[int]:
        return set(self.balance.overloaded)

    @cached_property
    def faults(self) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        for violation in self.balance.violations:
            for number in violation.stations:
                found.setdefault(number, []).append(violation.message)
        return found

    @property
    def description(self) -> str:
        shape = "straight line" if self.balance.instance.layout == "straight" else "U"
        return f"The {shape} from above, with the work of {count(self.balance.head_count, 'operator')}"

    def ink(self, number: int) -> str:
        """The colour of a station's name and load."""
        return self.colours.alert if number in self.faults else self.colours.text

    def title(self, number: int) -> str:
        name = self.balance.name_of(number)
        return f"⚠ {name}" if number in self.faults else name

    def load(self, number: int) -> str:
        """`52.5 s · 96%`."""
        line, operators = self.balance.instance, self.balance.operators[number - 1]
        load = self.balance.loads[number - 1] / operators
        each = " each" if operators > 1 else ""
        return f"{time_text(line, load)}{each} · {load_share(line, load)}"

    def notes(self, number: int) -> list[str]:
        """The lines under a station's name and load."""
        notes = [", ".join(self.people[number])] if self.people.get(number) else []
        if (operators := self.balance.operators[number - 1]) > 1:
            notes.append(f"Shared by {operators} operators")
        if self.balance.instance.rules.allowed_stations:
            notes.append(
                f"Position {number}" if self.balance.instance.cell else f"Position {number} from the entrance"
            )
        return notes

    def _station_hint(self, number: int) -> tuple[str, ...]:
        balance, line = self.balance, self.balance.instance
        load = f"Load {self.load(number)}, at a cycle time of {time_text(line, line.cycle)}"
        lines = [balance.name_of(number), load]
        if (peak := balance.peak_loads[number - 1]) > balance.loads[number - 1]:
            lines.append(f"With the heaviest models {time_text(line, peak / balance.operators[number - 1])}")
        lines += self.faults.get(number, [])[:_MOST_FAULTS_IN_HINT]
        return tuple(shorten(text, LONGEST_HINT) for text in lines)


def operator_colours(balance: Balance, *, dark: bool = False) -> dict[int, str]:
    """Each station's colour, by its number. They follow the flow, so the first operator's never changes."""
    return dict(zip(balance.flow_order, cycle(_OPERATOR_COLOURS[dark])))


def load_share(line: Instance, load: float) -> str:
    """Of the takt, which is said if the cycle time differs. Of that, a slowed line would look fine."""
    takt = line.demand_takt
    return f"{load / takt:.0%} of takt" if takt and takt != line.cycle else f"{load / line.cycle:.0%}"


def time_text(line: Instance, time: float) -> str:
    return f"{figure(time)} {shorten(line.time_unit, _LONGEST_UNIT)}".rstrip()


def task_hint(line: Instance, id: str, time: float) -> tuple[str, ...]:
    return task_facts(line, id, time, shorten(line.time_unit, _LONGEST_UNIT))


def rack_hint(pieces: int) -> tuple[str, ...]:
    return (f"A rack that starts with {count(pieces, 'spare piece')}, and holds {2 * pieces:,}",)


def add_key(drawing: Drawing, entries: Mapping[str, tuple[str, str]], colours: Palette) -> None:
    """A row under the picture. Each entry's words have a swatch with this fill and edge."""
    if not entries:
        return
    widths = [text_width(words, 12) + 38 for words in entries]
    left, level = max(0, (drawing.width - sum(widths)) / 2), drawing.bottom + 10
    for (words, (fill, edge)), width in zip(entries.items(), widths, strict=True):
        drawing.boxes.append(Rect(Box(left, level - 6, 14, 12), fill, edge, 1.5))
        drawing.labels.append(Label(left + 20, level, words, colours.muted, 12))
        left += width
    drawing.bottom += 22
