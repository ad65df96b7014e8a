"""Shrinking an instance while it still shows a failure."""

import contextlib
from collections.abc import Callable

from seqopt.instances.core.instance import Instance
from seqopt.runtime.budget import Budget


def shrink(instance: Instance, still_fails: Callable[[Instance], bool], seconds: float) -> Instance:
    """Take the first smaller instance that fails, until none does, time is up, or Ctrl-C."""
    budget = Budget(seconds)
    shrinking = True
    with contextlib.suppress(KeyboardInterrupt):
        while shrinking:
            shrinking = False
            for candidate in instance.smaller():
                if budget.remaining < 0:
                    break
                if still_fails(candidate):
                    instance, shrinking = candidate, True
                    break
    return instance
