"""The options that say which line is meant. Every command that takes a file shares them."""

import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from mmulb.cli.demand_options import with_demand_options
from mmulb.errors import InputError
from mmulb.model.fields import Field
from mmulb.model.instance import Instance
from mmulb.model.parts import RULE_FIELDS
from mmulb.model.today import with_today_kept
from mmulb.opening import understand
from mmulb.reading.tables.values import read_stations
from mmulb.reading.understanding import ROLES, Reading, TimeColumns

AsJson = Annotated[bool, Option("--json", help="Print one JSON document a line, and nothing else.")]
TimeLimit = Annotated[float | None, Option(metavar="S", help="Seconds for each run.")]
Iterations = Annotated[int | None, Option(metavar="N", help="A budget of work, which makes runs repeatable.")]
Settings = Annotated[
    list[str] | None,
    Option("--setting", metavar="NAME=VALUE", help="A setting of the algorithm. Repeatable."),
]
_RULE_VALUES = {
    "time": (float | None, "T"),
    "factor": (float | None, "X"),
    "count": (int | None, "N"),
    "switch": (bool | None, None),
    "names": (list[str] | None, "NAME"),
}


def _many(flag: str, metavar: str, help: str) -> Any:
    return Option(flag, metavar=metavar, help=f"{help} Repeatable.")


@dataclass(frozen=True, kw_only=True)
class LineOptions:
    """The command-line options that read and change a line. `takes_line_options` gives them to a command."""

    cycle_time: Annotated[float | None, Option(metavar="C", help="The cycle time, in the tasks' unit.")] = (
        None
    )
    takt: Annotated[
        float | None,
        Option(metavar="T", help="The time in which one piece is needed, if not the cycle time."),
    ] = None
    working_hours: Annotated[
        float | None, Option(metavar="H", help="The hours in which the demand is made. The takt follows.")
    ] = None
    loading: Annotated[
        float | None,
        Option(metavar="PERCENT", help="Fill the stations to this share of the takt, such as 90."),
    ] = None
    layout: Annotated[Literal["u", "straight"] | None, Option(case_sensitive=False, help="The shape.")] = None
    demand: Annotated[list[str] | None, _many("--demand", "MODEL=N", "A model's demand.")] = None
    together: Annotated[list[str] | None, _many("--together", "A,B", "Tasks for one station.")] = None
    apart: Annotated[list[str] | None, _many("--apart", "A,B", "Tasks that never share a station.")] = None
    allow: Annotated[
        list[str] | None,
        _many("--allow", "TASK=1,3-5", "A task's allowed positions, counted from the entrance to the bend."),
    ] = None
    rules: Mapping[str, Any] = dataclasses.field(
        default_factory=dict
    )  # the rules of one value that were given
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet that holds the tasks.")] = None
    header_row: Annotated[int | None, Option(metavar="N", help="The headers' row, or 0 for none.")] = None
    column: Annotated[
        list[str] | None,
        _many("--column", "COLUMN=ROLE", f"By header, letter or number. Roles: {', '.join(ROLES)}."),
    ] = None
    times: Annotated[
        TimeColumns | None, Option(case_sensitive=False, help="What several columns of times are.")
    ] = None
    keep_row: Annotated[
        list[str] | None, _many("--keep-row", "N", "Rows that are tasks, such as 7,9-12.")
    ] = None
    skip_row: Annotated[list[str] | None, _many("--skip-row", "N", "Rows that are not tasks.")] = None
    in_order: Annotated[bool, Option("--in-order", help="Each task waits for the one above it.")] = False
    across: Annotated[bool, Option("--across", help="Each task is a column of the sheet.")] = False
    links: Annotated[Path | None, Option(metavar="FILE", help="A second file, with the precedence.")] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="A text file's encoding.")] = None
    separator: Annotated[str | None, Option(metavar="SIGN", help="A text file's separator, or 'tab'.")] = None
    decimal: Annotated[str | None, Option(metavar="SIGN", help="The decimal mark: '.' or ','.")] = None

    def understand(self, file: Path) -> Reading:
        """The file, or standard input for `-`, with every option applied."""
        reading = understand(
            sys.stdin.buffer if str(file) == "-" else file,
            cycle_time=self.cycle_time,
            layout=self.layout,
            sheet=self.sheet,
            header_row=self.header_row,
            columns=pairs("--column", self.column),
            encoding=self.encoding,
            separator="\t" if self.separator in ("tab", r"\t") else self.separator,
            decimal=self.decimal,
            times=self.times,
            keep_rows=_row_numbers("--keep-row", self.keep_row),
            skip_rows=_row_numbers("--skip-row", self.skip_row),
            in_order=self.in_order,
            links=self.links,
            across=self.across,
        )
        if reading.instance is None or (amended := self._amend(reading.instance)) is reading.instance:
            return reading
        warnings = (*(w for w in reading.warnings if w not in reading.instance.doubts), *amended.doubts)
        return dataclasses.replace(
            reading, instance=amended, result=None, chosen=None, balance=None, warnings=warnings
        )

    def _amend(self, instance: Instance) -> Instance:
        old = instance.rules
        allowed = {
            task: station_numbers("--allow", text) for task, text in pairs("--allow", self.allow).items()
        }
        rules = dataclasses.replace(
            old,
            together=[*old.together, *map(listed, self.together or ())],
            apart=[*old.apart, *map(listed, self.apart or ())],
            allowed_stations={**old.allowed_stations, **allowed},
            **self.rules,
        )
        return with_demand_options(
            instance if rules == old else with_today_kept(instance, instance.replace(rules=rules)),
            demand={name: _value(text) for name, text in pairs("--demand", self.demand).items()},
            working_hours=self.working_hours,
            takt=self.takt,
            loading=self.loading,
            cycle_time=self.cycle_time,
        )


def takes_line_options(command: Callable[..., None]) -> Callable[..., None]:
    """Offer every field of LineOptions as an option, and hand them to `command` as its argument `line`."""
    shared = {name: p for name, p in inspect.signature(LineOptions).parameters.items() if name != "rules"}
    rules = {field.name: _rule_option(field) for field in RULE_FIELDS if field.is_single}
    own = [parameter for name, parameter in inspect.signature(command).parameters.items() if name != "line"]

    @functools.wraps(command)
    def with_line(**arguments: Any) -> None:
        given = {name: value for name in rules if (value := arguments.pop(name)) is not None}
        line = LineOptions(rules=given, **{name: arguments.pop(name) for name in shared})
        command(line=line, **arguments)

    signature = inspect.Signature([*own, *shared.values(), *rules.values()])
    annotations = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    vars(with_line)["__signature__"], with_line.__annotations__ = signature, annotations
    return with_line


def _rule_option(field: Field) -> inspect.Parameter:
    kind, metavar = _RULE_VALUES[field.kind]
    help = f"{field.meaning}. Repeatable." if field.kind == "names" else f"{field.meaning}."
    option = Option(field.flag, metavar=metavar, help=help)
    annotation = Annotated[kind, option]  # type: ignore[valid-type]
    return inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def pairs(flag: str, given: Sequence[str] | None) -> dict[str, str]:
    split = [text.rpartition("=") for text in given or ()]
    if wrong := [value for _, sign, value in split if not sign]:
        raise InputError(f"{flag} takes NAME=VALUE, not {wrong[0]!r}.")
    return {name.strip(): value.strip() for name, _, value in split}


def settings_from(given: Sequence[str] | None) -> dict[str, Any]:
    return {name.replace("-", "_"): _value(text) for name, text in pairs("--setting", given).items()}


def _value(text: str) -> Any:
    """A number where the text is one. Whoever uses the value names what else is wrong with it."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


def station_numbers(flag: str, text: str) -> list[int]:
    if not (stations := read_stations(text)):
        raise InputError(f"{flag} takes station numbers such as 1,3-5, not {text!r}.")
    return stations


def _row_numbers(flag: str, given: Sequence[str] | None) -> list[int]:
    if wrong := [text for text in given or () if not read_stations(text)]:
        raise InputError(f"{flag} takes row numbers such as 7,9-12, not {wrong[0]!r}.")
    return [row for text in given or () for row in read_stations(text)]
