"""No thread is inside a kernel when the interpreter exits, and none keeps it from exiting."""

import pytest

from support import python

# Exit handlers run in reverse order, so this one comes after seqopt's.
PROLOGUE = """
import atexit, threading, time

@atexit.register
def last():
    print("in kernels:", shutdown.threads_in_kernels())
    print("length:", seqopt.lcs_length(b"AB" * 9000, b"BA" * 9000))

import seqopt
from seqopt.runtime import shutdown

def leave_behind(task):
    threading.Thread(target=task, daemon=True).start()
    while not shutdown.threads_in_kernels():
        time.sleep(0.001)

a, b = seqopt.generate("random", length=2_000_000).strings
"""


@pytest.mark.parametrize(
    "script",
    [
        # A kernel that would run for minutes.
        "leave_behind(lambda: seqopt.lcs_length(a, b, threads=1))",
        # A user's code that calls kernels for ever, and cannot be stopped.
        "leave_behind(lambda: [seqopt.lcs_length(a[:9000], b[:9000]) for _ in iter(int, 1)])",
        # The checker of summary trees, which spends its time inside RapidFuzz.
        "from seqopt.instances.problems.dsssp.error import distances_under\n"
        "names = [a[:9000]] * 50, [b[:9000]] * 50\n"
        "leave_behind(lambda: [distances_under(None)(*names) for _ in iter(int, 1)])",
        # Plain Python that never ends is not waited for.
        "threading.Thread(target=time.sleep, args=[10**6], daemon=True).start()",
    ],
)
def test_the_exit_waits_for_kernels_alone_and_later_handlers_may_use_them(script):
    done = python("-c", PROLOGUE + script)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "in kernels: 0\nlength: 17999\n"
