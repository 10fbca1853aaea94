"""What programs can depend on. `python -m tests.release.surface` prints it, to pin a new release."""

import dataclasses
import inspect
import json
import re
import typing
from pathlib import Path

import typer

import mmulb
from mmulb.cli import program

ROOT = Path(__file__).parents[2]


def parameters(function):
    """[name, kind, default], where a default of None means that the parameter is required."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def is_ours(thing):
    return inspect.isclass(thing) and thing.__module__.startswith("mmulb.")


def members(kind):
    names = {name for base in filter(is_ours, kind.__mro__) for name in vars(base)}
    names |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    found = {name: getattr(kind, name, None) for name in sorted(names) if not name.startswith("_")}
    return {name: parameters(value) if callable(value) else None for name, value in found.items()}


def classes_in(hint):
    if is_ours(hint):
        yield hint
    for part in typing.get_args(hint):
        yield from classes_in(part)


def handed_out(thing):
    """Our classes that a function returns, or that a class holds in its fields."""
    try:
        hints = typing.get_type_hints(thing)
    except NameError:  # a type that is imported only for checking
        return []
    public = [hint for name, hint in hints.items() if not name.startswith("_")]
    wanted = public if inspect.isclass(thing) else [hints.get("return")]
    return [kind for hint in wanted for kind in classes_in(hint)]


def library():
    """The public names, and the classes that they hand out."""
    things = {name: getattr(mmulb, name) for name in mmulb.__all__}
    waiting = [thing for thing in things.values() if callable(thing)]
    while waiting:
        for kind in handed_out(waiting.pop()):
            if kind.__name__ not in things:
                things[kind.__name__] = kind
                waiting.append(kind)
    return {name: describe(thing, name in mmulb.__all__) for name, thing in sorted(things.items())}


def describe(thing, exported):
    described = {"exported": exported}
    if not callable(thing):
        return described | {"values": list(thing) if isinstance(thing, tuple) else []}
    if inspect.isclass(thing):
        described["members"] = members(thing)
        described["bases"] = [base.__name__ for base in thing.__mro__[1:]]
    if exported and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        described["parameters"] = parameters(thing)
    return described


def commands():
    """For each command, each spelling of an option and whether it takes a value."""
    group = typer.main.get_command(program)
    return {
        name: {
            flag: not getattr(option, "is_flag", False)
            for option in command.params
            for flag in option.opts + option.secondary_opts
        }
        for name, command in {"": group, **group.commands}.items()
    }


def surface():
    pages = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))
    return {"library": library(), "commands": commands(), "pages": pages}


if __name__ == "__main__":
    text = json.dumps(surface(), indent=1)
    print(re.sub(r'\[\s+("\w+"),\s+("[A-Z_]+"),\s+(.*)\s+\]', r"[\1, \2, \3]", text))
