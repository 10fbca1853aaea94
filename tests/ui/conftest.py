"""The app without a browser."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from mmulb.cold_start.precompile import compile_essentials
from mmulb.ui.common import warmup
from mmulb.ui.common.messages import UNEXPECTED
from mmulb.ui.common.state import Workspace

PATIENCE = 240  # seconds: enough to compile with an empty cache on a busy machine


class App(AppTest):
    """An AppTest that fails on any bug, even one that the shell has caught and put politely."""

    def _run(self, *args, **options):
        super()._run(*args, **options)
        assert not self.exception
        assert UNEXPECTED not in [error.value for error in self.error]
        return self

    @property
    def work(self):
        return self.session_state["workspace"]

    def labelled(self, kind, label):
        return next(widget for widget in getattr(self, kind) if widget.label.startswith(label))

    def alerts(self):
        """The text of every error, warning and notice, without Markdown's escapes."""
        shown = [alert.value for alert in (*self.error, *self.warning, *self.info)]
        return "\n".join(shown).replace("\\", "").replace("\u2060", "")

    def finish_jobs(self):
        for started in self.session_state["jobs"].values():
            assert started.job.finished.wait(PATIENCE)
        return self.run()


@pytest.fixture(scope="session")
def compiled():
    """So that no test meets a new server's first answer by chance."""
    compile_essentials()
    warmup.hurry()
    assert warmup.READY.wait(PATIENCE)


@pytest.fixture
def app(compiled):
    """`app("explore", line, state)` opens a page by its URL, with the first sample unless given a line."""

    def open_page(page=None, line=None, state=None, query=()):
        test = App(Path(__file__).parents[2] / "app.py", default_timeout=PATIENCE)
        if line is not None:
            test.session_state["workspace"] = line if isinstance(line, Workspace) else Workspace(line)
        for key, value in (state or {}).items():
            test.session_state[key] = value
        test.query_params.update(query)
        return (test.switch_page(f"pages/{page}.py") if page else test).run()

    return open_page
