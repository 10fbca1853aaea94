"""Each use of a library's undocumented parts still works, is still needed, and fails safely."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import forward_msg_queue

from mmulb.internals.of_numba import lean_options
from mmulb.internals.of_streamlit import keep_replies
from mmulb.runtime.cores import cpu_quota

numba = pytest.importorskip("numba")
ROOT = Path(__file__).parents[1]
REPLIES = ["file_urls_response", "backend_operation_response"]
KERNEL = """
from mmulb.runtime.compiled import COMPILING, kernel, lowest_bit

@kernel
def lowest(number):
    return lowest_bit(number)

print(COMPILING, lowest(40))
"""


def run(folder, script, **variables):
    (folder / "script.py").write_text(script)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(ROOT)} | variables
    command = [sys.executable, "script.py"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def outlasts_the_start_of_a_run(kind):
    reply, queue = ForwardMsg(), forward_msg_queue.ForwardMsgQueue()
    getattr(reply, kind).SetInParent()
    queue.enqueue(reply)
    queue.clear(retain_lifecycle_msgs=True)
    return queue.flush() == [reply]


@pytest.mark.parametrize("kind", REPLIES)
def test_a_reply_outlasts_the_start_of_a_run(kind):
    keep_replies()
    assert outlasts_the_start_of_a_run(kind)


def test_streamlit_by_itself_still_drops_replies(tmp_path):
    script = "from tests.test_internals import *; print(any(map(outlasts_the_start_of_a_run, REPLIES)))"
    assert run(tmp_path, script).stdout == "False\n"


def test_a_streamlit_without_that_name_is_left_alone(monkeypatch):
    monkeypatch.delattr(forward_msg_queue, "_LIFECYCLE_MSG_TYPES")
    keep_replies()
    assert not hasattr(forward_msg_queue, "_LIFECYCLE_MSG_TYPES")


def test_numbas_options_still_spare_reference_counts_and_wrappers():
    def code(**options):
        first = numba.njit("int64(int64[::1])", **options)(lambda numbers: numbers[0])
        return first.inspect_llvm(first.signatures[0])

    plain, lean = code(), code(**lean_options(called_from_python=False))
    for part in ("NRT_decref", "@cfunc", "cpython"):
        assert part in plain
        assert part not in lean
    assert numba.njit(**lean_options(called_from_python=True))(lambda numbers: numbers[0])(np.ones(1)) == 1


def test_numba_by_itself_still_fails_on_a_damaged_cache(tmp_path):
    script = "import numba\n@numba.njit(cache=True)\ndef one():\n    return 1\nprint(one())"
    assert run(tmp_path, script).stdout == "1\n"
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    assert "EOFError" in run(tmp_path, script).stderr


def test_kernels_compile_on_a_numba_without_its_undocumented_names(tmp_path):
    hide = """
import numba.core.cpu, mmulb.internals.of_numba as internals
numba.njit(lambda: 0)()
del numba.core.cpu.CPUTargetOptions
assert internals.lean_options(called_from_python=True) == {}
internals.forgive_cache_faults(object())
"""
    done = run(tmp_path, hide + KERNEL)
    assert (done.stdout, done.stderr) == ("True 3\n", "")


@pytest.mark.parametrize(
    ("before", "variables", "told"),
    [
        ("import sys; sys.modules['llvmlite'] = None", {}, "because Numba could not be loaded"),
        ("", {"NUMBA_DISABLE_JIT": "1"}, "because NUMBA_DISABLE_JIT is set"),
        ("import sys; sys.modules['numba'] = None", {}, None),
    ],
)
def test_the_user_is_told_if_an_installed_numba_does_not_compile(tmp_path, before, variables, told):
    done = run(tmp_path, before + KERNEL, **variables)
    assert done.stdout == "False 3\n"
    assert told in done.stderr if told else done.stderr == ""


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000\n"}, 1.5),
        ({"cpu.max": "max 100000\n"}, None),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 0.5),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, None),
        ({}, None),
    ],
)
def test_a_containers_share_of_the_processor_is_read(tmp_path, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert cpu_quota(tmp_path) == cores
