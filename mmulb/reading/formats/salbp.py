"""The two formats of the line-balancing benchmarks: `.alb` and `.IN2`."""

import re
from collections import defaultdict

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.model.validation import MOST_LINKS, too_many_links
from mmulb.reading.understanding import Reading

MODEL = "Product"
_SECTION = re.compile(r"<([^<>]+)>")
_ALB_START = re.compile(r"^[ \t]*<\s*(number of tasks|task times)\s*>", re.IGNORECASE | re.MULTILINE)
_IN2_START = re.compile(r"\s*\d+[ \t]*\n\s*\d+([.]\d+)?[ \t]*(\n|$)")
_NUMBER = r"[-+]?\d{1,30}(?:[.,]\d+)?"
_ONE_NUMBER = re.compile(f"({_NUMBER})")
_COUNT = re.compile(r"(\d{1,9})")
_TIME = re.compile(rf"([^\s:,;]+)[\s:,;]+({_NUMBER})")
_ARC = re.compile(r"([^\s,;]+)[\s,;]+([^\s,;]+)")
_IN2_ARC = re.compile(r"(-?\d{1,9})[\s,;]+(-?\d{1,9})(?:\s+\D.*)?")
_KNOWN = {"number of tasks", "cycle time", "number of stations", "order strength", "task times"}

Line = tuple[int, str]
Fields = tuple[str, ...]


def is_alb(text: str) -> bool:
    return bool(_ALB_START.search(text))


def is_in2(text: str) -> bool:
    return bool(_IN2_START.match(text))


def read_alb(text: str) -> Reading:
    sections = _sections(text)
    if not sections["task times"]:
        raise InputError("The file has no times under <task times>.")
    times = _parse(sections["task times"], _TIME, "a task and its time, such as '3 21'")
    arcs = _parse(_within_limit(sections.pop("precedence relations", [])), _ARC, "two tasks, such as '3,4'")
    count = _single(sections["number of tasks"], _COUNT, "the number of tasks")
    if count is not None and count != len(times):
        raise InputError(f"The file announces {count} tasks, but lists {len(times)} under <task times>.")
    cycle_time = _single(sections["cycle time"], _ONE_NUMBER, "the cycle time")
    stations = _single(sections["number of stations"], _COUNT, "the number of stations")
    warnings = [f"The section <{name}> is not used." for name in sections if name not in (*_KNOWN, "end")]
    if "end" not in sections:
        warnings.append("The file has no <end> mark, so it may have been cut short.")
    line = _instance([(task, _number(time)) for task, time in times], arcs, cycle_time)
    wanted = int(stations) if stations and cycle_time is None else None
    return Reading(instance=line, stations=wanted, warnings=tuple(warnings))


def read_in2(text: str) -> Reading:
    lines = _lines(text)
    count = int(_single(lines[:1], _COUNT, "the number of tasks") or 0)
    if len(lines) <= count:
        raise InputError(f"The file announces {count} tasks, but has only {len(lines) - 1} more lines.")
    times = _parse(lines[1 : count + 1], re.compile(r"([-+]?\d{1,30}(?:\.\d+)?)"), "one task time")
    rest = lines[count + 1 :]
    # What follows the end mark is comment, even where it looks like arcs.
    end = next((k for k, (_, line) in enumerate(rest) if line.startswith("-1")), None)
    if end is None:
        end = max((k + 1 for k, (_, line) in enumerate(rest) if line[0].isdigit()), default=0)
    arcs = _parse(_within_limit(rest[:end]), _IN2_ARC, "two task numbers, such as '3,4'")
    numbered = [(str(number), _number(time)) for number, (time,) in enumerate(times, 1)]
    return Reading(instance=_instance(numbered, [(str(int(a)), str(int(b))) for a, b in arcs], None))


def _within_limit(arcs: list[Line]) -> list[Line]:
    if len(arcs) > MOST_LINKS:
        raise InputError(too_many_links(len(arcs), MOST_LINKS))
    return arcs


def _lines(text: str) -> list[Line]:
    stripped = (line.strip(" \t\x1a\xa0") for line in text.split("\n"))
    return [(number, line) for number, line in enumerate(stripped, 1) if line]


def _sections(text: str) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = defaultdict(list)
    current: list[Line] = []
    for number, line in _lines(text):
        if mark := _SECTION.match(line):
            current = sections[" ".join(mark[1].lower().split())]
            if "end" in sections:
                break
            line = line[mark.end() :].strip()
        if line and not line.startswith("#"):
            current.append((number, line))
    return sections


def _parse(lines: list[Line], pattern: re.Pattern[str], expected: str) -> list[Fields]:
    matches = [pattern.fullmatch(line) for _, line in lines]
    if wrong := [line for line, match in zip(lines, matches, strict=True) if not match]:
        raise InputError(*(f"Line {n}: expected {expected}, but found {line[:40]!r}." for n, line in wrong))
    return [match.groups() for match in matches if match]


def _single(lines: list[Line], pattern: re.Pattern[str], what: str) -> float | None:
    values = _parse(lines, pattern, what)
    if len(values) > 1:
        raise InputError(f"Line {lines[1][0]}: {what} is given more than once.")
    return _number(values[0][0]) if values else None


def _number(text: str) -> float:
    return int(text) if text.lstrip("+-").isdigit() else float(text.replace(",", "."))


def _instance(times: list[tuple[str, float]], arcs: list[Fields], cycle_time: float | None) -> Instance:
    predecessors = defaultdict(list)
    for before, after in arcs:
        predecessors[after].append(before)
    if unknown := {task: predecessors[task][0] for task in sorted(predecessors.keys() - dict(times).keys())}:
        raise InputError(*(f"The arc {a},{b} leads to the unknown task {b}." for b, a in unknown.items()))
    tasks = [Task(task, {MODEL: time}, predecessors[task]) for task, time in times]
    return Instance(tasks, [Model(MODEL)], cycle_time=cycle_time)
