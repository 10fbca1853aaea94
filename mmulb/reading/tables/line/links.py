"""The precedence of a table, from its own columns and from lists or matrices elsewhere in the file."""

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from mmulb.errors import InputError
from mmulb.model.validation import MOST_LINKS
from mmulb.reading.sheet import LINKS_FILE, Cell, Sheet, text_of
from mmulb.reading.tables.asides.lists import Pair
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.rows.task_rows import TaskRow, TaskTable
from mmulb.reading.tables.values import has_figures, is_nothing
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import LINK_KINDS, announces_links
from mmulb.reading.tables.words.ids import TaskIds, dashes_are_ranges

_MOST_ON_TRIAL = 100
_MOST_MENTIONS = 10 * MOST_LINKS  # a list may give the same links again and again
_FEWEST_TO_JUDGE = 4
_LIKE_DECIMAL = re.compile(r"(\d+),(\d+)")
_UNTICKED = ("", "0", 0.0)
_ARROW = re.compile(r"-{1,3}>|=>|[→<>]")


@dataclass
class Links:
    """Collects the links between tasks. `arcs` has each with its model, if it has one, and its place."""

    tasks: TaskIds
    log: Log
    arcs: dict[tuple[str, str], tuple[str, str]] = field(default_factory=dict)
    found: bool = False
    mentions: int = 0
    has_second_file: bool = False
    most: int = MOST_LINKS

    def add_file(self, tables: list[TaskTable], others: list[Roles], pairs: list[Pair]) -> list[Roles]:
        """Add the links in all parts of a file. Returns those of the `others` that hold no list of links."""
        self.add_pairs(pairs)
        for table in tables:
            self.add_columns(table.roles, table.rows)
        used, rest = [table.roles for table in tables if table.roles.links], []
        for roles in others:
            if roles in used:
                self.log.warnings += [warning for warning in roles.log.warnings if "matrix" in warning]
            if roles in used or roles.table.sheet.hidden or not self.add_unlabelled(roles.table):
                rest.append(roles)
        sheets = [roles.table.sheet for roles in others]
        if not self.found and (unread := [sheet.name for sheet in sheets if announces_links(sheet.name)]):
            fault = "seems to hold the precedence, but not as pairs, lists or a matrix of tasks"
            self.log.problem(f"'{unread[0]}' {fault}.")
        if any(s.from_links_file for s in sheets) and not (self.has_second_file or self.log.problems):
            self.log.problem("The file of links has no pairs, lists or matrix of these tasks.")
        return rest

    def settle_order(self, tables: Sequence[TaskTable], *, in_order: bool) -> None:
        """`in_order`, each row waits for the one above. Where tasks repeat, each model has its own order."""
        if in_order:
            for rows in (table.rows for table in tables):
                repeat, last = len({row.id for row in rows}) < len(rows), dict[str, str]()
                for row in rows:
                    whose = f"model {row.model}" if repeat and row.model else ""
                    if last.setdefault(whose, row.id) != row.id:
                        self._add((last[whose], row.id), whose, f"{row.place}, in order")
                    last[whose] = row.id
            self.log.note("Each task waits for the one in the row above it.")
        elif not self.arcs and not tables[0].roles.is_own:
            said = "No precedence was found, so the tasks may be done in any order."
            self.log.advise(said, "the rows are in the order of work", ask=True, in_order=True)
            if self.found:  # a column of links that is left empty may mean just that
                self.log.note(self.log.warnings.pop())

    def add_columns(self, roles: Roles, rows: Sequence[TaskRow]) -> None:
        table, columns = roles.table, roles.links
        self.found |= bool(columns)
        for row in rows:
            if row.id not in self.tasks.place and any(not is_nothing(row.cells[c]) for c in columns):
                self.log.problem(f"there is no task '{row.id}' in the table of times.", row.place)
        rows = [row for row in rows if row.id in self.tasks.place]
        headed = {c: self.tasks.find(table.headers[c]) for c in columns if table.kind(c) not in LINK_KINDS}
        ranges = dashes_are_ranges(row.cells[c] for c in columns if headed.get(c) is None for row in rows)
        for column in columns:
            role, task = roles.of[column], headed.get(column)
            # "Predecessors, Desk" is one model's, but "Predecessor 2" is not.
            own = table.label(column) if table.meanings[column].rest.strip("0123456789 ") and not task else ""
            may_name_start = table.kind(column) is None or column in roles.given
            blanks = _UNTICKED if task else ("", self._word_for_start(rows, column) if may_name_start else "")
            # Each model's row may list the same links again.
            firsts = {(r.id, r.cells[column]): r for r in reversed(rows) if r.cells[column] not in blanks}
            for row in sorted(firsts.values(), key=lambda row: row.number):
                cell, place = row.cells[column], table.sheet.place(row.number, column)
                if task is None:
                    others = self._listed(cell, row.id, place, f"the {role} of task {row.id}", ranges)
                else:
                    others = self._ticked(cell, task, row.id, place)
                for other in others:
                    arc = (other, row.id) if role == "predecessors" else (row.id, other)
                    self._add(arc, f"model {row.model}" if row.model else own, place)
        lists = [column for column in columns if headed.get(column) is None]
        for column in lists:
            self._warn_of_lost_zeros(roles, column, rows)
        self._warn_if_backward(roles, lists)

    def add_pairs(self, pairs: Iterable[Pair]) -> None:
        for before, after, model, place in pairs:
            self.found = True
            if "" in (before, after) and not any(self.tasks.listed(cell).ids for cell in (before, after)):
                continue  # a note under the list
            if "" in (before, after):
                self.log.warn("this link lacks one of its two tasks, and is left out.", place)
            later = self._listed(after, None, place, "this link", True)
            for first in self._listed(before, None, place, "this link", True):
                for second in later:
                    self._add((first, second), f"model {model}" if model else "", place)

    def add_unlabelled(self, table: Table) -> bool:
        """A list of pairs or a bare matrix, under headers that we do not know or none. False if it is not."""
        sheet = table.sheet
        numbers = table.body if table.header_row is None else [table.header_row, *table.body]
        titles = (sheet.name, *(cell for number in numbers[:2] for cell in sheet.rows[number]))
        announced = sheet.from_links_file or any(announces_links(text_of(title)) for title in titles)
        if self.found and not announced:
            return False
        if self._add_bare_matrix(sheet, numbers):
            return True
        trial = Links(self.tasks, Log())
        pairs = {number: trial._as_pair(sheet, number) for number in numbers[:_MOST_ON_TRIAL]}
        sound = [n for n, pair in pairs.items() if pair and all(self.tasks.listed(c).ids for c in pair[:2])]
        if not sound or len(sound) < 0.6 * (len(pairs) - 1):
            return False
        has_header = numbers[0] not in sound and not has_figures(sheet.rows[numbers[0]])
        for number in numbers[1:] if has_header else numbers:
            if pair := self._as_pair(sheet, number):
                self.add_pairs([pair])
            else:
                self.log.warn("this is not a pair of tasks, and is left out.", sheet.place(number))
        tell = self.log.note if announced and not sheet.from_links_file else self.log.warn
        tell("each pair is read as a link from its first task to its second.", sheet.place(numbers[0]))
        return True

    def explain_loop(self, message: str) -> str:
        """The message about a loop, with the source of each link in it."""
        path = message.partition(": ")[2].rpartition(". Remove")[0].split(" -> ")
        arcs = [arc for arc in pairwise(path) if arc in self.arcs]
        sources = [f"{a} -> {b} ({', '.join(filter(None, self.arcs[a, b]))})" for a, b in arcs[:12]]
        conflict = len({self.arcs[arc][0] for arc in arcs} - {""}) > 1
        explained = f"{message} The links: {'; '.join(sources)}."
        return f"The models contradict each other. {explained}" if conflict else explained

    def _word_for_start(self, rows: Sequence[TaskRow], column: int) -> Cell:
        """Where all ids have digits, a plain word in the first row stands for the start of the line."""
        word = text_of(rows[0].cells[column]) if rows else ""
        are_codes = all(any(map(str.isdigit, task)) for task in self.tasks.place)
        if not (are_codes and word.replace("_", "").isalpha() and self.tasks.listed(word).fault):
            return ""
        self.log.warn(f"'{word}' is no task, and is read as the start of the line.", rows[0].place)
        return word

    def _add(self, arc: tuple[str, str], whose: str, place: str) -> None:
        self.arcs.setdefault(arc, (whose, place))
        self.mentions += 1
        self.has_second_file |= place.startswith(LINKS_FILE)
        if len(self.arcs) > self.most or self.mentions > _MOST_MENTIONS:
            raise InputError(
                f"By {place}, the links between tasks pass the limit of {self.most:,}. "
                "List only each task's direct predecessors, and each only once."
            )

    def _listed(self, cell: Cell, owner: str | None, place: str, what: str, ranges: bool) -> tuple[str, ...]:
        listed = self.tasks.listed(cell, owner, dash_is_range=ranges)
        if listed.fault:
            self.log.problem(f"in {what}, {listed.fault}", place)
        elif listed.doubt:
            self.log.warn(listed.doubt, place)
        return listed.ids

    def _ticked(self, cell: Cell, task: str, owner: str, place: str) -> tuple[str, ...]:
        if not content.are_marks([cell]):
            typed = text_of(cell)[:40]
            self.log.problem(f"the matrix has '{typed}', but takes only 1, x, 0 or a blank.", place)
        return (task,) if task != owner and content.is_ticked(cell) else ()

    def _as_pair(self, sheet: Sheet, number: int) -> Pair | None:
        cells = [c for c in content.filled(sheet.rows[number]) if not _ARROW.fullmatch(text_of(c))]
        if len(cells) == 1:
            cells = list(self._ends(cells[0], sheet.place(number)))
        return Pair(cells[0], cells[1], "", sheet.place(number)) if len(cells) == 2 else None

    def _ends(self, cell: Cell, place: str) -> Sequence[str]:
        """The two tasks in `1;2`, `1 -> 2` or `1-2`."""
        text = text_of(cell)
        if _ARROW.search(text):
            return [end.strip() for end in _ARROW.split(text)]
        if len(parts := re.findall(r"[^\s,;()\[\]]+", text)) == 2:
            return parts
        listed = self.tasks.listed(cell, dash_is_range=False)
        # Once a spreadsheet has made a date of 3-4, nobody can tell which task came first.
        if "has become" in listed.fault or isinstance(cell, datetime.date):
            self.log.problem(f"a pair of tasks seems to have become {text}. Type it again as text.", place)
        return listed.ids

    def _add_bare_matrix(self, sheet: Sheet, numbers: list[int]) -> bool:
        order = self.tasks.in_order
        is_square = len(numbers) == sheet.width == len(order) > 2
        if not is_square or not all(content.are_marks(sheet.rows[number]) for number in numbers):
            return False
        self.add_pairs(
            Pair(before, after, "", sheet.place(number))
            for before, number in zip(order, numbers, strict=True)
            for after, cell in zip(order, sheet.rows[number], strict=True)
            if content.is_ticked(cell) and before != after
        )
        said = "in the matrix, a tick is read as: the row's task comes before the column's."
        self.log.warn(said, sheet.place(numbers[0]))
        return True

    def _warn_of_lost_zeros(self, roles: Roles, column: int, rows: Sequence[TaskRow]) -> None:
        """With a decimal comma, a spreadsheet takes the list 7,10 for a number and saves 7,1."""
        sheet, tasks, place = roles.table.sheet, self.tasks, self.tasks.place
        if sheet.separator not in (";", "\t"):
            return
        lists = [(row, pair) for row in rows if (pair := _LIKE_DECIMAL.fullmatch(str(row.cells[column])))]
        # A spreadsheet drops the last zero of a number. Where one is kept, as in 3,10, the cells are text.
        is_text = any(pair[2].endswith("0") for _, pair in lists)
        if is_text or any("." in text_of(row.cells[time]) for time in roles.all("time") for row in rows):
            return
        for row, pair in lists:
            first, longer, own = tasks.find(pair[1]), tasks.find(f"{pair[2]}0"), place[row.id]
            if first and longer and first != longer and (place[first] - own) * (place[longer] - own) > 0:
                said = f"'{pair[0]}' is read as tasks {pair[1]} and {pair[2]}, but a spreadsheet also saves"
                advice = f"If that was meant, type '{pair[1]}, {pair[2]}0'."
                self.log.warn(f"{said} {pair[0]}0 like this. {advice}", sheet.place(row.number, column))

    def _warn_if_backward(self, roles: Roles, columns: Sequence[int]) -> None:
        """`Before` and `After` are used in both senses. Tables rarely start with the last task."""
        is_sure = all(roles.table.says(column, lexicon.UNMISTAKABLE) for column in columns)
        if is_sure or columns[0] in roles.given or len(self.arcs) < _FEWEST_TO_JUDGE:
            return
        place, key = self.tasks.place, content.natural_key
        if all(place[a] > place[b] and key(a) > key(b) for a, b in self.arcs):
            role = roles.of[columns[0]]
            other = "successors" if role == "predecessors" else "predecessors"
            said = f"With {roles.table.label(columns[0])} read as the {role}, every link runs up the table."
            option = roles.table.option(columns, other)
            self.log.advise(said, f"it lists the {other}", ask=True, columns=option)
