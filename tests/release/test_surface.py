"""Whatever a program could use in a release still works. Each JSON file here is one release's surface."""

import json
from pathlib import Path

import pytest

from tests.release.surface import surface

RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("*.json"))]
NOW = surface()


def pinned(part):
    return [pytest.param(*item, id=item[0]) for release in RELEASES for item in release[part].items()]


def assert_takes_the_same_calls(old, new):
    positional = [p for p in old if p[1].startswith("POSITIONAL")]
    assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional]
    now = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        assert now.get(name, ())[:1] in ((kind,), ("POSITIONAL_OR_KEYWORD",)), name
        assert default in (None, now[name][1]), name
    added = [p for p in new if p[0] not in {name for name, *_ in old}]
    assert [name for name, kind, default in added if default is None and not kind.startswith("VAR")] == []


@pytest.mark.parametrize(("name", "old"), pinned("library"))
def test_a_released_name_takes_the_same_calls(name, old):
    new = NOW["library"][name]
    assert new["exported"] >= old["exported"]
    for part in ("values", "bases", "members"):
        assert set(new.get(part, ())) >= set(old.get(part, ()))
    if "parameters" in old:
        assert_takes_the_same_calls(old["parameters"], new["parameters"])
    for member, parameters in old.get("members", {}).items():
        assert (parameters is None) == (new["members"][member] is None), member
        assert_takes_the_same_calls(parameters or [], new["members"][member] or [])


@pytest.mark.parametrize(("name", "flags"), pinned("commands"))
def test_a_released_command_keeps_its_flags(name, flags):
    assert NOW["commands"][name].items() >= flags.items()


def test_released_pages_keep_their_urls():
    released = {page for release in RELEASES for page in release["pages"]}
    assert set(NOW["pages"]) >= released >= {"instance", "run", "explore", "what_if"}
