"""Joins a JavaScript module with those that it imports, because a Streamlit component is a single text.

It knows what our scripts use: named imports from a relative path, and `export` before a declaration.
"""

import re
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r'^import \{([^}]*)\} from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)


@cache
def bundled(entry: Path) -> str:
    """The module `entry`, after all that it needs. Each of those keeps a scope of its own."""
    modules: list[Path] = []
    _add_in_order(entry.resolve(), modules, importers=())
    *needed, main = modules
    return "\n".join([*(_enclosed(module, modules) for module in needed), _linked(main, modules)])


def _add_in_order(module: Path, modules: list[Path], *, importers: tuple[Path, ...]) -> None:
    if module in importers:
        raise ImportError(f"{module.name} and {importers[-1].name} import each other.")
    if module in modules:
        return
    for _, path in _IMPORT.findall(module.read_text(encoding="utf-8")):
        _add_in_order((module.parent / path).resolve(), modules, importers=(*importers, module))
    modules.append(module)


def _linked(module: Path, modules: list[Path]) -> str:
    """The module's text, taking its imports from the objects that `_enclosed` makes."""

    def taken(statement: re.Match[str]) -> str:
        number = modules.index((module.parent / statement[2]).resolve())
        return f"const {{{statement[1].replace(' as ', ': ')}}} = $module{number};"

    return _IMPORT.sub(taken, module.read_text(encoding="utf-8"))


def _enclosed(module: Path, modules: list[Path]) -> str:
    text = _linked(module, modules)
    exported = ", ".join(_EXPORT.findall(text))
    body = f"{_EXPORT.sub('', text)}\nreturn {{ {exported} }};"
    return f"const $module{modules.index(module)} = (() => {{\n{body}\n}})();"
