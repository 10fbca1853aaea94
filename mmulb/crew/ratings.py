"""From the ratings in a skills matrix to paces: ticks, levels, percentages, or each person's own times."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import median
from typing import Literal, get_args

from mmulb.crew.skills_matrix import SkillsMatrix
from mmulb.errors import InputError
from mmulb.model.crew import Crew, Person, listed, pace_fault
from mmulb.model.instance import Instance
from mmulb.model.numbers import plain_number
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.values import convert, is_error, is_nothing, read_amount, why_no_value

Ratings = Literal["levels", "percent", "paces", "times"]
RATINGS: Mapping[Ratings, str] = {
    "levels": "ticks or levels",
    "percent": "percentages of the standard pace",
    "paces": "paces, where 1 is the standard",
    "times": "each person's own times",
}

# A learner works at half the standard pace. Nobody is taken to be faster than the standard.
_FOUR_LEVELS = (0.5, 0.75, 1.0, 1.0)
_FIVE_LEVELS = (0.5, 0.65, 0.8, 1.0, 1.0)
_TICKS = ("✓", "✔", "☑", "✅", "√", "•", "●", "+", "Y", "YES", "OK", "TRUE", "JA", "OUI", "SI", "SÍ", "SIM")
_CROSSES = ("✗", "✘", "❌", "☐", "○", "N", "NO", "FALSE", "NEIN", "NON", "INF", "∞", "0")
_HIGHEST_LEVEL, _MOST_MARKS, _MOST_PROBLEMS, _MOST_WEIGHED = 10, 30, 10, 5_000
# How far figures are from what a kind of rating would give, as a logarithm: near, and nearly as near.
_NEAR, _AS_NEAR = 0.7, 0.15
_IN_SECONDS = {"s": 1, "min": 60}


@dataclass(frozen=True, kw_only=True)
class CrewReading:
    """A crew, and how its file was understood.

    ratings: what the figures of a skills matrix were taken for. None for a crew's own file.
    levels: the pace that each mark was taken to mean. A blank always means "cannot do it".
    """

    crew: Crew
    ratings: Ratings | None = None
    levels: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def rate_people(
    matrix: SkillsMatrix, line: Instance, ratings: Ratings | None, levels: Mapping[str, float]
) -> CrewReading:
    """`ratings` and `levels` replace what would be assumed. Raises InputError for a senseless cell."""
    if ratings is not None and ratings not in RATINGS:
        raise InputError(f"The ratings are {ratings!r}, but must be one of {', '.join(get_args(Ratings))}.")
    given = {mark_of(str(mark)): plain_number(pace) for mark, pace in levels.items()}
    if faults := [f"The pace for level {m} {fault}." for m, p in given.items() if (fault := pace_fault(p))]:
        raise InputError(*faults)
    return _Rater(matrix, line, ratings, given).reading()


def mark_of(cell: Cell) -> str:
    return text_of(cell).strip().replace("\ufe0f", "").upper()


def usual_levels(marks: set[str]) -> dict[str, float]:
    """What these marks mean in most plants. Those that are not known are left out."""
    known = dict.fromkeys(_TICKS, 1.0) | dict.fromkeys(_CROSSES, 0.0)
    # A cross means "can do it", unless the matrix also has ticks. Then it means "cannot".
    known |= dict.fromkeys(("X", "×"), 0.0 if marks.intersection(_TICKS) else 1.0)
    if marks.intersection("ILU"):
        known |= zip("ILUO", _FOUR_LEVELS, strict=True)
    if marks.intersection("◔◑◐◕"):
        known |= zip("◔◑◐◕●", (*_FOUR_LEVELS[:2], *_FOUR_LEVELS[1:]), strict=True)
    highest = max((int(mark) for mark in marks if mark.isdecimal() and len(mark) <= 2), default=0)
    scale = [level / highest for level in range(1, highest + 1)]
    if 1 < highest <= len(_FIVE_LEVELS):
        scale = list(_FIVE_LEVELS if highest == len(_FIVE_LEVELS) else _FOUR_LEVELS)
    known |= {str(level): round(pace, 2) for level, pace in enumerate(scale, 1)}
    return {mark: known.get(mark, 0.0) for mark in marks if mark in known or is_nothing(mark)}


class _Rater:
    """Settles what the ratings are, and then reads each."""

    def __init__(
        self, matrix: SkillsMatrix, line: Instance, ratings: Ratings | None, given: Mapping[str, float]
    ) -> None:
        self.matrix, self.line = matrix, line
        self.warnings, self.problems = list(matrix.warnings), list[str]()
        self.cells = list(matrix.ratings())
        self.figures = {cell: self._figure(cell) for cell in {cell for _, _, cell in self.cells}}
        self.time_factor = 1.0
        distances = self._distances()
        self.ratings = ratings or self._likely_ratings(distances)
        self.levels = self._levels(given)

    def reading(self) -> CrewReading:
        matrix, paces = self.matrix, dict[int, dict[int, float]]()
        for row, column, cell in self.cells:
            paces.setdefault(row, {})[column] = self._pace(row, column, cell)
        people = [self._person(row, name, paces.get(row, {})) for row, name in matrix.people.items()]
        if self.problems:
            raise InputError(*self.problems[:_MOST_PROBLEMS])
        rated = {task for skill in matrix.skills.values() for task in skill.tasks}
        kinds = {skill.equipment for skill in matrix.skills.values() if skill.equipment}
        if unrated := [t.label for t in self.line.tasks if t.id not in rated and t.equipment not in kinds]:
            self.warnings.append(f"These tasks are not rated, so everybody can do them: {listed(unrated)}.")
        notes = [f"The ratings are taken for {RATINGS[self.ratings]}. A blank means that they cannot do it."]
        if self.ratings == "times" and self.time_factor != 1:
            notes.append(f"The times are taken to be in {'minutes' if self.time_factor > 1 else 'seconds'}.")
        if matrix.left_out:
            notes.append(f"Not taken for people or skills: {listed(matrix.left_out)}.")
        return CrewReading(
            crew=Crew(people),
            ratings=self.ratings,
            levels=self.levels,
            warnings=tuple(self.warnings),
            notes=tuple(notes),
        )

    def _figure(self, cell: Cell) -> float | None:
        """A time that names its unit is given in the line's."""
        amount = read_amount(cell.removesuffix("%").strip() if isinstance(cell, str) else cell, ".")
        if amount is None:
            return None
        if amount.unit and self.line.time_unit in _IN_SECONDS:
            return convert(amount.value, amount.unit, self.line.time_unit)
        return amount.value

    def _standard_time(self, column: int) -> float | None:
        """That of one task, also where several have its name, or else that of a whole station."""
        tasks = self.matrix.skills[column].tasks
        one_of_each = {self.line.task(task).name or task: task for task in reversed(tasks)}
        return sum(self.line.mean_times[task] for task in one_of_each.values()) if tasks else None

    def _distances(self) -> dict[Ratings, float]:
        """How far the figures typically are from the standard, if they were each kind of rating."""
        cells = self.cells[:: 1 + len(self.cells) // _MOST_WEIGHED]
        pairs = [(f, self._standard_time(c)) for _, c, cell in cells if (f := self.figures[cell]) and f > 0]
        if not pairs:
            return {}
        distances: dict[Ratings, float] = {
            "percent": median(abs(math.log(figure / 100)) for figure, _ in pairs),
            "paces": median(abs(math.log(figure)) for figure, _ in pairs),
        }
        if ratios := [figure / time for figure, time in pairs if time]:
            own = _IN_SECONDS.get(self.line.time_unit)
            factors = [1.0, *(other / own for other in _IN_SECONDS.values() if own and other != own)]
            by_factor = {f: median(abs(math.log(ratio * f)) for ratio in ratios) for f in factors}
            self.time_factor = min(by_factor, key=by_factor.__getitem__)
            # Another unit than the line's is a last resort.
            distances["times"] = by_factor[self.time_factor] + (0 if self.time_factor == 1 else _AS_NEAR)
        return distances

    def _likely_ratings(self, distances: Mapping[Ratings, float]) -> Ratings:
        figures = [figure for _, _, cell in self.cells if (figure := self.figures[cell])]
        if any(isinstance(cell, str) and cell.endswith("%") for cell in self.figures):
            return "percent"
        marks = sum(self.figures[cell] is None and not is_nothing(cell) for _, _, cell in self.cells)
        if not distances or marks > 3 * len(figures):
            return "levels"
        could_be_times = distances.get("times", math.inf) <= 2 * _AS_NEAR
        highest_level = len(_FIVE_LEVELS) if could_be_times else _HIGHEST_LEVEL
        if all(figure == int(figure) and figure <= highest_level for figure in figures):
            return "levels"
        best, second = sorted(distances, key=distances.__getitem__)[:2]
        if distances[best] > _NEAR or distances[second] - distances[best] < _AS_NEAR:
            self.warnings.append(
                f"The ratings are taken for {RATINGS[best]}, but could be {RATINGS[second]}. "
                f"If so, set the ratings to '{second}'."
            )
        return best

    def _levels(self, given: Mapping[str, float]) -> dict[str, float]:
        """A pace for each mark. Among figures, only what is not a figure is a mark."""
        is_levels = self.ratings == "levels"
        cells = [
            (r, c, mark_of(cell)) for r, c, cell in self.cells if is_levels or self.figures[cell] is None
        ]
        marks = Counter(mark for _, _, mark in cells)
        if len(marks) > _MOST_MARKS:
            row, column, mark = min(cells, key=lambda cell: marks[cell[2]])
            raise InputError(
                f"The matrix has {len(marks):,} different marks, such as {mark[:40]!r} in "
                f"{self.matrix.sheet.place(row, column)}; the limit is {_MOST_MARKS}."
            )
        usual = usual_levels(set(marks))
        if not is_levels:  # beside figures, a cross is no rating
            usual = {mark: pace for mark, pace in usual.items() if mark not in ("X", "×")}
        first_place = {mark: (row, column) for row, column, mark in reversed(cells)}
        for mark in sorted(set(marks).difference(usual, given)):
            if not is_error(mark):
                self.warnings.append(
                    f"{mark[:40]!r} in {self.matrix.sheet.place(*first_place[mark])} is not a known level, "
                    "and is taken to mean that they cannot do it. Give it a pace if they can."
                )
        if unused := [mark for mark in given if mark not in marks]:
            self.warnings.append(f"No rating in the matrix is {listed(unused)}.")
        levels = {mark: given.get(mark, usual.get(mark, 0.0)) for mark in marks}
        return dict(sorted(levels.items(), key=lambda item: (usual.get(item[0], 0), item[0] == "O", item[0])))

    def _pace(self, row: int, column: int, cell: Cell) -> float:
        figure, fault = self.figures[cell], None
        if is_error(cell):
            self.problems.append(
                f"The rating in {self.matrix.sheet.place(row, column)} {why_no_value(str(cell))}"
            )
            return 0
        if self.ratings == "levels" or figure is None:
            return self.levels[mark_of(cell)]
        pace = figure / 100 if self.ratings == "percent" else figure
        if self.ratings == "times" and figure > 0:
            standard = self._standard_time(column)
            pace = standard / (figure * self.time_factor) if standard else 1
            if standard is None:
                fault = "is taken for a time, but a kind of equipment has no standard time"
        if figure < 0 or fault or pace_fault(pace):
            fault = fault or f"is {text_of(cell)}, which gives no sensible pace"
            self.problems.append(f"The rating in {self.matrix.sheet.place(row, column)} {fault}.")
        return pace

    def _person(self, row: int, name: str, paces: Mapping[int, float]) -> Person:
        """A tick or a level is a share of the person's usual pace. A figure is their pace already."""
        usual, tasks, equipment = self._usual_pace(row), dict[str, float](), dict[str, float]()
        # A task's own rating comes last, and so overrules that of its station.
        for column, skill in sorted(self.matrix.skills.items(), key=lambda rated: -len(rated[1].tasks)):
            pace = paces.get(column, 0) * (usual if self.ratings == "levels" else 1)
            tasks.update(dict.fromkeys(skill.tasks, pace))
            if skill.equipment:
                equipment[skill.equipment] = pace
        present, away = self.matrix.present_column, self.matrix.away_column
        is_here = (present is None or self._says_yes(row, present, "P")) and not (
            away is not None and self._says_yes(row, away, "A")
        )
        return Person(name, usual, equipment=equipment, tasks=tasks, present=is_here)

    def _says_yes(self, row: int, column: int, initial: str) -> bool:
        mark = mark_of(self.matrix.sheet.rows[row][column])
        return mark in (*_TICKS, "X", "1", initial, "PRESENT" if initial == "P" else "ABSENT")

    def _usual_pace(self, row: int) -> float:
        column = self.matrix.pace_column
        if column is None or (cell := self.matrix.sheet.rows[row][column]) == "":
            return 1
        figure = self._figure(cell)
        if figure is not None and (figure > _HIGHEST_LEVEL or text_of(cell).endswith("%")):
            figure /= 100
        if figure is None or pace_fault(figure):
            place = self.matrix.sheet.place(row, column)
            self.problems.append(
                f"The pace in {place} is {text_of(cell)[:40]!r}. Give one such as 1.1 or 90%."
            )
            return 1
        return figure
