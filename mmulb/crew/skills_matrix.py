"""Finding the people and their skills in a sheet, whichever of them runs down and whichever across.

A sheet with the people across is turned first, so below, each person is a row and each skill a column.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mmulb.crew.skill_names import Match, Skill, SkillNames
from mmulb.errors import InputError
from mmulb.model.crew import listed, require_crew_size
from mmulb.model.instance import Instance
from mmulb.reading.sheet import Cell, Sheet, text_of
from mmulb.reading.tables.values import is_amount
from mmulb.reading.tables.words.headers import is_one_of, mentions

_HEADER_ROWS_TO_TRY, _HEADERS_TO_WEIGH, _MOST_SUGGESTIONS = 30, 4, 20
_LONGEST_RATING = 12
_NAME = (
    "name, names, full name, operator, operators, operator name, person, people, employee, employee name, "
    "worker, worker name, associate, staff, team member, mitarbeiter, nom, nombre, nome, operario, operador"
)
_PACE = "pace, usual pace, speed, efficiency, performance, leistungsgrad"
_PRESENT, _AWAY = "present, here, here today, attendance, available, anwesend", "absent, away, abwesend"
# Columns that describe a person, and rows that describe the tasks, without being ratings.
_ABOUT_A_PERSON = (
    "no, nr, id, number, badge, card, shift, team, line, department, section, role, position, designation, "
    "grade, joined, date, total, sum, average, score, count, skills, versatility, remarks, notes, comments"
)
_ABOUT_A_TASK = (
    "total, sum, average, count, required, needed, target, coverage, qualified, trained, standard, smv, "
    "time, machine, equipment, station, predecessor*, description, operation*, task*, legend, remarks, notes"
)


@dataclass
class SkillsMatrix:
    """Where things stand in `sheet`: each person's row, each skill's column, and the optional columns."""

    sheet: Sheet
    header_row: int
    skills: dict[int, Skill]
    name_column: int
    people: dict[int, str] = field(default_factory=dict)
    pace_column: int | None = None
    present_column: int | None = None
    away_column: int | None = None
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def ratings(self) -> Iterator[tuple[int, int, Cell]]:
        """The row, the column and the content of each rating that is not blank."""
        for row in self.people:
            cells = self.sheet.rows[row]
            yield from ((row, column, cells[column]) for column in self.skills if cells[column] != "")


class _Header(NamedTuple):
    """A row that names skills, with the rows next to it that name the same ones in another way."""

    sheet: Sheet
    rows: list[int]
    matches: dict[int, Match]

    def text(self, column: int) -> str:
        return next(filter(None, (text_of(self.sheet.rows[row][column]) for row in self.rows)), "")

    def below(self, column: int) -> list[Cell]:
        return [row[column] for row in self.sheet.rows[max(self.rows) + 1 :] if row[column] != ""]


def find_matrix(sheets: Sequence[Sheet], line: Instance) -> SkillsMatrix:
    """The table whose headers name most of the line's tasks or equipment. Raises InputError if none does."""
    names = SkillNames(line)
    headers = [h for sheet in sheets for way in (sheet, sheet.transpose()) for h in _headers(way, names)]
    tables = [(header, column) for header in headers if (column := _name_column(header)) is not None]
    if not tables:
        examples = listed([task.label for task in line.tasks[:3]])
        raise InputError(
            "No skills matrix was found. It needs the people's names down one side, and along the other the "
            f"line's tasks or equipment, such as {examples}. Start from the template if in doubt."
        )
    header, name_column = max(tables, key=lambda table: _merit(*table))
    matrix = SkillsMatrix(header.sheet, header.rows[0], {}, name_column)
    _read_columns(matrix, header, names)
    _read_rows(matrix, max(header.rows) + 1)
    for other in {table.sheet.name for table, _ in tables if _has_words(table)} - {header.sheet.name}:
        matrix.warnings.append(f"Sheet '{other}' names tasks too, and is not read. Choose it if it is meant.")
    return matrix


def _headers(sheet: Sheet, names: SkillNames) -> list[_Header]:
    found = []
    for row in range(min(len(sheet.rows) - 1, _HEADER_ROWS_TO_TRY)):
        matches = _matches(sheet, row, names)
        ids = [match.skill for match in matches.values() if not match.by_words]
        # Ids in a header mostly differ. A row whose figures repeat holds ratings.
        if matches and len(set(ids)) >= 0.8 * len(ids):
            found.append(_Header(sheet, [row], matches))
    found.sort(key=lambda header: (_has_words(header), _skill_count(header)), reverse=True)
    return [_with_neighbours(header, names) for header in found[:_HEADERS_TO_WEIGH]]


def _matches(sheet: Sheet, row: int, names: SkillNames) -> dict[int, Match]:
    matches = (names.match(text_of(cell)) for cell in sheet.rows[row])
    return {column: match for column, match in enumerate(matches) if match}


def _with_neighbours(header: _Header, names: SkillNames) -> _Header:
    """Ids often stand beside the names. They tell tasks of one name apart, and mend a misspelt one."""
    sheet, rows, matches = header.sheet, list(header.rows), dict(header.matches)
    for row in (rows[0] - 1, rows[0] + 1):
        others = _matches(sheet, row, names) if 0 <= row < len(sheet.rows) - 1 else {}
        agreeing = [c for c, other in others.items() if c in matches and _agree(matches[c], other)]
        labels = (text_of(cell) for cell in sheet.rows[row][: min(matches)]) if others else ()
        is_person = row > rows[0] and any(text and not _is_label(text) for text in labels)
        if 2 * len(agreeing) > len(matches) and not is_person:
            rows.append(row)
            matches = others | matches
            for column in agreeing:
                if len(others[column].skill.tasks) == 1:
                    matches[column] = Match(others[column].skill, by_words=True)
    return _Header(sheet, rows, matches)


def _is_label(text: str) -> bool:
    return is_one_of(text, _NAME) or mentions(text, f"{_ABOUT_A_PERSON}, {_ABOUT_A_TASK}, op, code")


def _agree(one: Match, other: Match) -> bool:
    return not set(one.skill.tasks).isdisjoint(other.skill.tasks)


def _skill_count(header: _Header) -> int:
    return len({match.skill for match in header.matches.values()})


def _has_words(header: _Header) -> bool:
    return 2 * sum(match.by_words for match in header.matches.values()) > len(header.matches)


def _name_column(header: _Header) -> int | None:
    """One headed as names, else the first with different words in it, else the first with anything."""
    first = min(header.matches)
    others = [c for c in range(header.sheet.width) if c not in header.matches and header.below(c)]

    def rank(column: int) -> tuple[bool, bool, bool, bool]:
        cells = header.below(column)
        are_different = len(set(cells)) > 0.7 * len(cells)
        is_headed = is_one_of(header.text(column), _NAME)
        return is_headed and _are_words(cells), column < first, are_different, _are_words(cells)

    return max(others, key=rank, default=None)


def _are_words(cells: Sequence[Cell]) -> bool:
    return 2 * sum(not is_amount(cell) for cell in cells) > len(cells)


def _merit(header: _Header, name_column: int) -> tuple[bool, bool, bool, int]:
    has_names = _are_words(header.below(name_column)) and name_column < min(header.matches)
    return (
        not header.sheet.hidden,
        has_names,
        _has_words(header) and _skill_count(header) > 1,
        _skill_count(header),
    )


def _read_columns(matrix: SkillsMatrix, header: _Header, names: SkillNames) -> None:
    seen: set[Skill] = set()
    for column in range(header.sheet.width):
        text, place = header.text(column), header.sheet.place(matrix.header_row, column)
        if match := header.matches.get(column):
            if match.skill in seen:
                matrix.warnings.append(f"{text!r} in {place} is rated a second time. The first one counts.")
            else:
                matrix.skills[column] = match.skill
            seen.add(match.skill)
        elif column == matrix.name_column or not (text or header.below(column)):
            continue
        elif is_one_of(text, _PACE):
            matrix.pace_column = column
        elif is_one_of(text, _PRESENT):
            matrix.present_column = column
        elif is_one_of(text, _AWAY):
            matrix.away_column = column
        elif is_one_of(text, _NAME) or (mentions(text, _ABOUT_A_PERSON) and len(text.split()) <= 3):
            matrix.left_out.append(text)
        elif text:
            meant = names.nearest(text) if len(matrix.warnings) < _MOST_SUGGESTIONS else ""
            hint = f" Is it {meant!r}?" if meant else ""
            matrix.warnings.append(
                f"{text!r} in {place} matches no task, equipment or station, and is left out.{hint}"
            )
        elif column > matrix.name_column:
            matrix.warnings.append(f"The header in {place} is blank, so its ratings are left out.")


def _read_rows(matrix: SkillsMatrix, first: int) -> None:
    sheet, rows_of, is_past_gap = matrix.sheet, dict[str, int](), False
    problems = []
    for row in range(first, len(sheet.rows)):
        name = " ".join(text_of(sheet.rows[row][matrix.name_column]).split())
        ratings = [text_of(sheet.rows[row][c]) for c in matrix.skills if sheet.rows[row][c] != ""]
        place = sheet.place(row, matrix.name_column)
        is_prose = 2 * sum(len(rating) > _LONGEST_RATING for rating in ratings) > len(ratings)
        if not (name or ratings):
            is_past_gap = bool(rows_of)
        elif not name:
            matrix.warnings.append(f"The name in {place} is blank, so its ratings are left out.")
        elif _is_about_tasks(name):
            matrix.left_out.append(name)
        elif is_prose or (is_past_gap and not ratings):
            matrix.warnings.append(f"{name[:60]!r} in {place} has no ratings, and is not taken for a person.")
        elif name in rows_of:
            earlier = sheet.place(rows_of[name], matrix.name_column)
            problems.append(f"{name} is listed twice: in {earlier}, and in {place}.")
        else:
            rows_of[name], is_past_gap = row, False
            if not ratings:
                matrix.warnings.append(
                    f"{name} in {place} has no ratings, and so can do none of these tasks."
                )
    require_crew_size(len(rows_of))
    if problems:
        raise InputError(*problems[:10])
    matrix.people = {row: name for name, row in rows_of.items()}


def _is_about_tasks(name: str) -> bool:
    """SAM is a garment plant's standard time, and Sam is a person."""
    return name == "SAM" or is_one_of(name, "name, names") or mentions(name, _ABOUT_A_TASK)
