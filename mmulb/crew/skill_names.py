"""Which task or equipment of a line a header in a skills matrix names."""

import difflib
import re
from typing import NamedTuple

from mmulb.model.instance import Instance
from mmulb.reading.tables.words.headers import plain

_LONGEST_HEADER = 300
_TASK_WORD = re.compile(r"(?:task|operation|op|step|element|process|no|nr) ?(?=\d)|(?:task|operation|step) ")
_STATION_WORD = re.compile(r"(?:workstation|station|operator|ws) ?(?=\d)")
_ID_THEN_NAME = re.compile(r"(\S+?)[.:)]?\s+(.+)", re.DOTALL)
_LIKE_THE_NAME = 0.7


class Skill(NamedTuple):
    """Something that a person is rated for: tasks of one name or of one station, or a kind of equipment."""

    tasks: tuple[str, ...] = ()
    equipment: str = ""


class Match(NamedTuple):
    """The skill that a header names.

    `by_words` is false for a bare id, which a row number or a rating could be taken for, and for a station,
    which may only head a group of tasks.
    """

    skill: Skill
    by_words: bool


class SkillNames:
    """Looks up headers as ids, as names, as an id with a name, as equipment, and as today's stations."""

    def __init__(self, line: Instance) -> None:
        self._line = line
        self._ids = {plain(task.id): task.id for task in reversed(line.tasks)}
        self._kinds = {plain(task.equipment): task.equipment for task in line.tasks if task.equipment}
        self._named: dict[str, list[str]] = {}
        for task in line.tasks:
            if task.name:
                self._named.setdefault(plain(task.name), []).append(task.id)
        self._at_station: dict[str, list[str]] = {}
        for id, number in line.current_stations.items():
            self._at_station.setdefault(plain(line.station_labels.get(number, str(number))), []).append(id)
        self._station_forms = set(map(_without_digits, self._at_station)) - {""}
        self._known: dict[str, Match | None] = {}

    def match(self, header: str) -> Match | None:
        if header not in self._known:
            self._known[header] = self._look_up(header) if 0 < len(header) <= _LONGEST_HEADER else None
        return self._known[header]

    def nearest(self, header: str) -> str:
        """The name of a task or of equipment that the header may be a misspelling of, or nothing."""
        names = {key: self._line.task(ids[0]).name for key, ids in self._named.items()} | self._kinds
        close = difflib.get_close_matches(plain(header[:_LONGEST_HEADER]), names, n=1, cutoff=0.8)
        return names[close[0]] if close else ""

    def _look_up(self, header: str) -> Match | None:
        if header in self._line.index:
            return Match(Skill((header,)), by_words=False)
        if not (key := plain(header)):
            return None
        if key in self._kinds:
            return Match(Skill(equipment=self._kinds[key]), by_words=True)
        if key in self._named:
            return Match(Skill(tuple(self._named[key])), by_words=True)
        if key not in self._ids and (tasks := self._station_in(key)):
            return Match(Skill(tuple(tasks)), by_words=False)
        if key not in self._ids and _without_digits(key) in self._station_forms:
            return None  # a station that today's line lacks, and not the task with its number
        if task := self._id_in(key):
            return Match(Skill((task,)), by_words=False)
        parts = _ID_THEN_NAME.fullmatch(re.sub(r"(?i)^(?:task|operation|op|step)\s+", "", header))
        if parts and (task := self._id_in(plain(parts[1]))):
            name = plain(self._line.task(task).name)
            if not name or difflib.SequenceMatcher(None, name, plain(parts[2])).ratio() >= _LIKE_THE_NAME:
                return Match(Skill((task,)), by_words=True)
        return None

    def _station_in(self, key: str) -> list[str] | None:
        """The tasks at `op10` or `station 3` today. A bare number names a task."""
        if word := _STATION_WORD.match(key):
            return self._at_station.get(key) or self._at_station.get(key[word.end() :])
        return None if key.isdecimal() else self._at_station.get(key)

    def _id_in(self, key: str) -> str | None:
        """From `t10`, `task t10`, `op 10` or `010`."""
        word = _TASK_WORD.match(key)
        bare = key[word.end() :] if word else key
        return self._ids.get(key) or self._ids.get(bare) or self._ids.get(bare.lstrip("0") or "0")


def _without_digits(key: str) -> str:
    return re.sub(r"\d", "", key)
