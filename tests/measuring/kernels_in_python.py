"""For `make coverage`: a pytest plugin that lets coverage see into the kernels.

Coverage cannot watch compiled code, and many tests are too large to run without it. So each kernel
call that is quick when compiled is done once more uncompiled, on a copy of its arguments.
"""

import copy
import time
from collections import Counter
from contextlib import suppress

import pytest

from seqopt.runtime import jit, uncompiled
from seqopt.runtime.clock import Clock

QUICK_SECONDS = 1e-3  # plain Python takes some hundred times as long
SECONDS_PER_KERNEL = 0.1  # in each test
LARGEST_COPY_BYTES = 20_000_000


def size_of(value):
    return sum(map(size_of, value)) if isinstance(value, tuple) else getattr(value, "nbytes", 0)


@pytest.fixture(autouse=True)
def _repeat_kernels_in_python(monkeypatch):
    compiled, clock, spent = jit._Kernel.__call__, Clock(), Counter()

    def call(kernel, *arguments):
        is_over = spent[kernel] > SECONDS_PER_KERNEL or size_of(arguments) > LARGEST_COPY_BYTES
        if is_over or uncompiled.is_running():
            return compiled(kernel, *arguments)
        first = time.thread_time()
        copies, began = copy.deepcopy(arguments), clock.now()
        copying = time.thread_time() - first
        result = compiled(kernel, *arguments)
        is_quick, first = clock.now() - began < QUICK_SECONDS, time.thread_time()
        if is_quick:
            attempt = uncompiled._set(uncompiled._attempt, uncompiled.Attempt(1.0))
            with attempt, suppress(uncompiled.GivenUp):
                uncompiled.Interpreted(kernel.__wrapped__)(*copies)
        spent[kernel] += copying + time.thread_time() - first
        return result

    monkeypatch.setattr(jit._Kernel, "__call__", call)
