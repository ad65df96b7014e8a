"""`gamma_bound` and `verify_gamma`."""

import math
import shutil
import tempfile
import time
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

import psutil

from seqopt.analysis.gamma import binary, general
from seqopt.analysis.gamma.certificate import Claim, read_claim, read_numbers, write_certificate
from seqopt.analysis.gamma.checker import checked_claim
from seqopt.analysis.gamma.progress import Sweep, rounded_down
from seqopt.analysis.gamma.states import estimated_states
from seqopt.exact.threads import interruptibly
from seqopt.instances.budget import Budget
from seqopt.instances.document import Document, bytes_in
from seqopt.instances.errors import InputError, Interrupted, SolverError, TooLargeError
from seqopt.instances.files.output import require_writable
from seqopt.instances.limits import amount

CHECKPOINT_SECONDS = 10.0
Iteration = binary.Binary | general.General
File = str | PathLike[str] | None


class GammaBound(Document):
    """The constant for this alphabet and number of strings is at least `lower_bound`.

    That is the fraction `exact`, rounded down to six decimals. `states` counts those stored.
    """

    alphabet: int
    strings: int
    window: int
    lower_bound: float
    exact: str
    states: int
    sweeps: int = 0
    seconds: float = 0.0

    @classmethod
    def of(cls, claim: Claim, **more: Any) -> "GammaBound":
        shape = claim.model_dump(include={"alphabet", "strings", "window"})
        return cls(
            **shape,
            lower_bound=rounded_down(claim.bound),
            exact=str(claim.bound),
            states=claim.count,
            **more,
        )


def gamma_bound(
    alphabet: int = 2,
    strings: int = 2,
    window: int = 8,
    *,
    threads: int | None = None,
    memory: int | str | None = None,
    scratch: File = None,
    checkpoint: File = None,
    certificate: File = None,
    progress: Callable[[Sweep], object] | None = None,
) -> GammaBound:
    """A proved lower bound on the Chvátal-Sankoff constant. A wider window gives a better one.

    memory: a cap such as "2 GB" on the tables. Two binary strings go on past it, on disk.
    scratch: the folder for that; by default the temporary one.
    checkpoint: a file to save progress in, and to resume from if it exists.
    certificate: a file to write the proof to, for `verify_gamma`.
    progress: called after each sweep with its window, its bound, and a limit on that bound.

    Ctrl-C raises `Interrupted`, whose `result` is the best bound so far, if there is one.

    >>> gamma_bound(alphabet=2, strings=2, window=4).lower_bound
    0.758576
    """
    for name, value, least in [
        ("alphabet", alphabet, 2),
        ("strings", strings, 2),
        ("window", window, 1),
    ]:
        if not isinstance(value, int) or value < least:
            raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
    outputs = [Path(path) for path in (checkpoint, certificate) if path is not None]
    for path in outputs:
        require_writable(path)
    budget, began = Budget(threads=threads), time.monotonic()
    start = _planned(alphabet, strings, window, memory, scratch, outputs, budget)
    bounds: list[GammaBound] = []

    def work() -> None:
        iteration = start()
        if checkpoint is not None and Path(checkpoint).exists():
            _resume(iteration, checkpoint, window)
        next_save = time.monotonic() + CHECKPOINT_SECONDS
        for number, sweep in enumerate(iteration.sweeps(), 1):
            seconds = round(time.monotonic() - began, 3)
            bounds.append(GammaBound.of(iteration.claim(), sweeps=number, seconds=seconds))
            if checkpoint is not None and (now := time.monotonic()) >= next_save:
                write_certificate(checkpoint, iteration.claim(), iteration.numbers())
                next_save = now + max(CHECKPOINT_SECONDS, 10 * (time.monotonic() - now))
            if progress:
                progress(sweep)
        for path in outputs:
            write_certificate(path, iteration.claim(), iteration.numbers())

    try:
        interruptibly(work, budget)
    except KeyboardInterrupt:
        # The first sweeps of a window prove less than the last of the one before.
        raise Interrupted(max(bounds, key=lambda b: b.lower_bound, default=None)) from None
    except TooLargeError as error:
        raise TooLargeError(f"window {window} {error}") from None
    except OSError as error:
        raise SolverError(f"the scratch files failed: {error.strerror}") from None
    return bounds[-1]


def verify_gamma(certificate: str | PathLike[str]) -> GammaBound:
    """The bound that a certificate or checkpoint proves; InvalidSolutionError if it does not."""
    began = time.monotonic()
    return GammaBound.of(checked_claim(certificate), seconds=round(time.monotonic() - began, 3))


def _resume(iteration: Iteration, path: str | PathLike[str], window: int) -> None:
    saved, ours = read_claim(path), iteration.claim()
    same_run = (saved.kind, saved.alphabet, saved.strings) == (
        ours.kind,
        ours.alphabet,
        ours.strings,
    )
    if saved.kind == "binary":
        fits = ours.window <= saved.window <= window and saved.count == 4 ** (saved.window - 1)
    else:
        fits = (saved.window, saved.count) == (window, ours.count)
    if not (same_run and fits):
        raise InputError(
            f"{path} is from another run (alphabet {saved.alphabet}, {saved.strings} strings, "
            f"window {saved.window}); name a new file"
        )
    iteration.resume(saved, read_numbers(path, saved))


def _planned(
    alphabet: int,
    strings: int,
    window: int,
    memory: int | str | None,
    scratch: File,
    outputs: list[Path],
    budget: Budget,
) -> Callable[[], Iteration]:
    """Refuses a run that cannot fit, saying what it would need."""
    free = psutil.virtual_memory().available
    cap = free if memory is None else min(bytes_in(memory), free)
    if strings * window * math.log2(alphabet) > 200 or alphabet >= 2**10:
        raise TooLargeError(f"window {window} has far too many states for any machine")
    if (alphabet, strings) != (2, 2) or window < binary.SMALLEST_WINDOW:
        states, each = (
            estimated_states(alphabet, strings, window),
            general.bytes_per_state(alphabet),
        )
        if states * each > cap or states >= 2**31:
            raise TooLargeError(
                f"window {window} needs about {amount(states)} states and {_size(states * each)} "
                f"of memory, but has {_size(cap)}; only two binary strings can use the disk"
            )
        _require_disk(outputs, None, 16 * states)
        return lambda: general.General(
            alphabet, strings, window, min(cap / each, 2**31 - 1), budget
        )
    vector, folder = binary.vector_bytes(window), Path(scratch or tempfile.gettempdir())
    if window > binary.LARGEST_WINDOW or (2 * vector > cap and memory is None):
        raise TooLargeError(
            f"window {window} needs {_size(2 * vector)} of memory, but {_size(free)} are free; "
            f"with --memory, windows up to {binary.LARGEST_WINDOW} use that much disk instead"
        )
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}")
    _require_disk(outputs, folder if 2 * vector > cap else None, vector)
    return lambda: binary.Binary(window, cap, folder, budget)


def _require_disk(outputs: list[Path], scratch: Path | None, copy: float) -> None:
    """Scratch takes two copies, and so does a file while it is being replaced."""
    folders = [path.resolve().parent for path in outputs] + ([scratch] if scratch else [])
    for folder in folders:
        needed = 2 * copy * sum(other.stat().st_dev == folder.stat().st_dev for other in folders)
        if needed > (free := shutil.disk_usage(folder).free):
            raise TooLargeError(
                f"this needs {_size(needed)} of disk in {folder}, which has {_size(free)} free"
            )


def _size(count: float) -> str:
    return f"{count / 1e6:,.1f} MB" if count < 1e9 else f"{amount(count / 1e9)} GB"
