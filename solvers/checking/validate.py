"""`validate`: many small instances through every method and every reduction."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from pydantic import Field, SerializeAsAny

from seqopt.hardness.generate import small_from_a_family
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import problem_type
from seqopt.instances.core.registry import BUILT_IN
from seqopt.instances.values.document import Document, Record, is_none
from seqopt.instances.values.output import make_folder
from seqopt.instances.values.stream import Stream
from seqopt.runtime.arguments import listed_names, whole_number
from seqopt.runtime.budget import Budget
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import Interrupted, UnsupportedError
from seqopt.runtime.progress import as_steps
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.checking.agreement import Agreement
from seqopt.solvers.checking.attempt import attempt
from seqopt.solvers.checking.check import SHRINK_SECONDS, compare, counterexample
from seqopt.solvers.checking.counterexamples import in_its_own_format, save_by_content, shrink
from seqopt.solvers.checking.through_reduction import closed_loops
from seqopt.solvers.engine.choosing import AUTO, REFERENCE
from seqopt.solvers.engine.method import Method, Reproduction
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.table import METHODS, choose_methods

LARGE_SECONDS = 2.0  # the time limit in the trials with larger instances, as the help says
LONGEST_SHOWN = 1000  # characters of an instance's JSON: a dozen lines of a terminal


class Failure(Record):
    """A method's first wrong answer or first crash. `message` is about the shrunken `instance`."""

    trial: int
    method: str
    crashed: bool
    message: str
    instance: SerializeAsAny[Instance]
    saved_to: Path | None = None
    reproduction: Reproduction | None = Field(default=None, exclude_if=is_none)


class Validation(Document):
    """The report of `validate`: true if no method failed, and each registered one answered.

    `outcomes` counts each method's statuses over the trials. A claim that a checked solution
    contradicts is counted as "refuted".
    """

    problem: str
    seed: int
    trials: int = 0
    outcomes: dict[str, dict[str, int]] = Field(default_factory=dict)
    failures: list[Failure] = Field(default_factory=list)
    untested: list[str] = Field(default_factory=list)

    @property
    def conclusion(self) -> str:
        lines = []
        for failure in self.failures:
            saved = f", saved in {failure.saved_to}" if failure.saved_to else ""
            lines.append(f"FAILED in trial {failure.trial}: {failure.message}")
            lines.append(f"  shrunk to {failure.instance.summary()}{saved}")
            if failure.reproduction:
                lines += [f"  {line}" for line in failure.reproduction.lines()]
            elif len(text := failure.instance.bare().model_dump_json()) <= LONGEST_SHOWN:
                lines.append(f"  {text}")
        lines += [f"NOT TESTED: {name} gave no answer in any trial." for name in self.untested]
        return "\n".join(lines) or f"No contradiction in {counted(self.trials, 'trial')}."

    def __bool__(self) -> bool:
        return not self.failures and not self.untested

    def __str__(self) -> str:
        lines = [
            f"{method}: {', '.join(f'{count} {status}' for status, count in counts.items())}"
            for method, counts in self.outcomes.items()
        ]
        return "\n".join([*lines, self.conclusion])


def validate(
    problem: str,
    methods: Iterable[str] | None = None,
    *,
    trials: int = 50,
    seed: int = 0,
    size: int = 8,
    optimise: bool = False,
    stop_early: bool = False,
    time_limit: float | None = 10.0,
    threads: int | None = 1,
    save: str | PathLike[str] | None = None,
    progress: Callable[[int], object] | None = None,
) -> Validation:
    """Generate instances, run every method and reduction on each, lift, and compare.

    Registered solvers take part. With `methods`, only those run, beside `auto` and brute force.
    `size` scales the instances. Some are yes-or-no questions, with a k or a threshold, unless
    `optimise` is set. A failure is shrunk, and written into the folder `save` if given.
    With `stop_early`, the first one ends the run.

    >>> bool(validate("3dm", ["exact-cover"], trials=5))
    True
    """
    stream = Stream(seed)
    trials, size = whole_number("trials", trials, 1), whole_number("the size", size, 1)
    if save is not None:
        make_folder(save)
    named = listed_names(methods or ())
    everyone = choose_methods(problem, None)
    references = [method.name for method in everyone if method.name in (AUTO, REFERENCE)]
    chosen = choose_methods(problem, [*references, *named]) if named else everyone
    outcomes: dict[str, dict[str, int]] = defaultdict(Counter)
    failures: dict[tuple[str, bool], Failure] = {}
    done = 0

    def report() -> Validation:
        return Validation(
            problem=problem,
            seed=seed,
            trials=done,
            outcomes=outcomes,
            failures=list(failures.values()),
            untested=_untested(problem, outcomes),
        )

    budget = Budget(task="trials", listener=as_steps(progress))
    try:
        for trial in range(trials):
            plans = {method.name: method.trial(trial) for method in chosen}
            scale = max(plan.scale for plan in plans.values())
            # Large random instances are mostly easy, so half of the large ones are planted.
            planted = trial % 2 == 1 if scale > 2 else trial % 3 == 2
            instance = _instance(problem, stream, size * scale, planted=planted)
            if optimise:
                instance = instance.as_optimisation()
            elif any(plan.optimise for plan in plans.values()):
                with suppress(UnsupportedError):
                    instance = instance.as_optimisation()
            own = {name: value for plan in plans.values() for name, value in plan.options.items()}
            options = Options(time_limit=time_limit, threads=threads, seed=seed + trial, own=own)
            if scale > 1:  # only for the methods that asked for it, beside a reference
                options = replace(options, time_limit=min(time_limit or math.inf, LARGE_SECONDS))
                running = [m for m in chosen if m.name == AUTO or plans[m.name].scale > 1]
            else:
                running = chosen + ([] if named else closed_loops(problem, trial))
            agreement = compare(instance, running, options)
            at_fault = {found.methods[0] for found in agreement.contradictions}
            for row in agreement.rows:
                is_refuted = row.result is not None and row.method in at_fault
                outcomes[row.method]["refuted" if is_refuted else row.status] += 1
            new = _new_failures(trial + 1, instance, agreement, running, options, failures)
            for failure in new:
                failures[failure.method, failure.crashed] = _saved(failure, running, options, save)
            done += 1
            budget.report(done=done, total=trials, step=done)
            if failures and stop_early:
                break
    except KeyboardInterrupt:
        raise Interrupted(report()) from None
    return report()


def _instance(problem: str, stream: Stream, size: int, *, planted: bool) -> Instance:
    from_a_family = small_from_a_family(problem, stream, size) if planted else None
    return from_a_family or problem_type(problem).random(stream, size)


def _saved(
    failure: Failure, methods: list[Method], options: Options, folder: str | PathLike[str] | None
) -> Failure:
    if folder is None:
        return failure
    path = save_by_content(failure.instance, Path(folder))
    own = in_its_own_format(failure.method, methods, failure.instance, options, path)
    return failure.model_copy(update={"saved_to": path, "reproduction": own})


def _untested(problem: str, outcomes: dict[str, dict[str, int]]) -> list[str]:
    """The users' solvers, formulations and back ends that never answered."""
    added, answered = set(), set()
    for method, counts in outcomes.items():
        stem, _, backend = method.partition("@")
        if (problem, stem) in METHODS and METHODS.author((problem, stem)) != BUILT_IN:
            added.add(stem)
        if backend in BACKENDS and BACKENDS.author(backend) != BUILT_IN:
            added.add(f"@{backend}")
        if counts.keys() - {"skipped", "unknown"}:
            answered |= {stem, f"@{backend}"}
    return sorted(added - answered)


def _new_failures(
    trial: int,
    instance: Instance,
    agreement: Agreement,
    methods: list[Method],
    options: Options,
    earlier: dict[tuple[str, bool], Failure],
) -> Iterable[Failure]:
    """This trial's wrong answers and crashes, shrunk, unless the method has had one before."""
    for found in agreement.contradictions:
        if (name := found.methods[0], False) not in earlier:
            small, again = counterexample(instance, found, methods, options)
            yield Failure(
                trial=trial, method=name, crashed=False, message=again.message, instance=small
            )
    for row in agreement.failures:
        if (row.method, True) not in earlier:
            method = next(method for method in methods if method.name == row.method)
            small = shrink(instance, partial(_crashes, method, options), SHRINK_SECONDS)
            message = f"{row.method} failed: {row.reason}"
            yield Failure(
                trial=trial, method=row.method, crashed=True, message=message, instance=small
            )


def _crashes(method: Method, options: Options, instance: Instance) -> bool:
    return attempt(method, instance, options).status == "failed"
