"""The docs' examples run, their links lead somewhere, and they cover the public API."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mmulb

ROOT = Path(__file__).parents[1]
DOCS = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *DOCS]


def examples(page):
    """Python blocks, and the lines of shell blocks that call mmulb and end by themselves."""
    for language, code in re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "python":
            yield code
        else:
            commands = (shlex.split(line, comments=True) for line in code.splitlines())
            yield from (words for words in commands if words[:1] == ["mmulb"] and words[1] != "app")


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_instances", tmp_path / "sample_instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    names = {"__name__": "__main__"}
    for example in examples(page):
        if isinstance(example, str):
            exec(compile(example, page.name, "exec"), names)
        else:
            done = subprocess.run([sys.executable, "-m", *example], capture_output=True, text=True)
            assert done.returncode == 0, f"{shlex.join(example)}\n{done.stderr}"


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_every_public_name_and_every_page_is_listed():
    api, readme = (ROOT / "docs/api.md").read_text("utf-8"), (ROOT / "README.md").read_text("utf-8")
    assert [name for name in mmulb.__all__ if not re.search(rf"`{name}\b", api)] == []
    assert [page.name for page in DOCS if f"docs/{page.name}" not in readme] == []


def test_the_files_that_contributors_are_sent_to_exist():
    files = [path.as_posix() for folder in ("mmulb", "tests") for path in (ROOT / folder).rglob("*.*")]
    for page in ("CONTRIBUTING.md", "docs/architecture.md"):
        named = re.findall(r"`([\w/]+\.(?:py|js))`", (ROOT / page).read_text("utf-8"))
        assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
