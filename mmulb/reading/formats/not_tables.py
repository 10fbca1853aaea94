"""Text that is written in some language or notation, and would only yield a hundred errors as a table."""

import re

from mmulb.errors import InputError

_SAMPLE_CHARACTERS = 20_000
_COMMENT = re.compile(r"\s*(?:#|%|//|/\*|\*|--|$)")
_MARKUP = re.compile(r"(?is)\s*<(?:\?xml|!doctype|html|table)\b|\s*<(\w+)[^<>]*>.*</\w+>")
_OBJECTIVE = r"(?:subject to|s\.t\.|minimi[sz]e|maximi[sz]e)\s*(?:$|\w+:)"
_MODEL_DATA = re.compile(rf"(?i)\s*(?:(?:param|set|var)\b[^,\t]*(?::=|;|:\s)|{_OBJECTIVE})")
_YAML_BLOCK = re.compile(r"\s*(?:- +)?[^\s,;:|][^,;:|\t]*:\s*$")
_YAML_ITEM = re.compile(r"\s*- +\S|\s+[^\s,;:|][^,;:|\t]*:(?: |$)")
_ASSIGNMENT = re.compile(
    r"\s*(?:(?:int|const|let|var|float) +)?[\w.\[\]\"']+\s*(?::?=|<-)\s*\S|\s*\[\[?[\w. ]+\]\]?\s*$"
)
_LIST_ASSIGNED = re.compile(r"\s*[\w ]+(?:\[\w*\])*\s*(?:=|<-)\s*(?:[\[{]|c\(|array)")
_PROGRAM = re.compile(
    r"(?:import \w|from \S+ import |def \w+\(|#include|(?:di)?graph\b.*\{|CREATE TABLE|INSERT INTO|\\begin\{)"
)


def refusal(what: str) -> str:
    return f"This {what}, not a table of tasks. Use a spreadsheet or CSV with a row for each task."


def refuse_other_notations(text: str) -> None:
    sample = text[:_SAMPLE_CHARACTERS]
    if _MARKUP.match(sample[:2000]):
        raise InputError("This is HTML or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")
    lines = [line[:300] for line in sample.split("\n") if not _COMMENT.match(line)]
    patterns = (_MODEL_DATA, _YAML_BLOCK, _YAML_ITEM, _ASSIGNMENT, _LIST_ASSIGNED, _PROGRAM)
    count = {pattern: sum(bool(pattern.match(line)) for line in lines) for pattern in patterns}
    if count[_MODEL_DATA] and (":=" in sample or count[_MODEL_DATA] > 1):
        raise InputError(refusal("is a model or data file, such as AMPL's"))
    if count[_YAML_ITEM] > len(lines) / 2 and (count[_YAML_BLOCK] or any(": " in line for line in lines)):
        raise InputError(refusal("looks like YAML"))
    if count[_ASSIGNMENT] > 0.7 * len(lines) or count[_LIST_ASSIGNED] or count[_PROGRAM]:
        raise InputError(refusal("looks like a program or its settings"))
