"""One argument gives an algorithm its limits, its stop and its progress bar."""

import threading
import time

import pytest
from rich.console import Console

import seqopt
from seqopt.cli.progress_line import ProgressLine
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.clock import Clock, compile_time
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import kernel
from seqopt.runtime.progress import Progress, displayed_by
from seqopt.runtime.reporter import Relay
from seqopt.runtime.supervisor import interruptibly, supervise
from support import EventClock, WorkClock, solve_within


class SetClock(Clock):
    time = 0.0

    def now(self):
        return self.time


@kernel
def steps_until_raised(flag):
    steps = 0
    while not is_raised(flag):
        steps += 1
    return steps


def test_kernels_and_checkpoints_draw_on_one_limit_of_work():
    budget = Budget(work=1000)
    budget.checkpoint()
    assert not budget.stopped
    assert steps_until_raised(budget.flag) == 999
    with pytest.raises(Stopped):
        budget.checkpoint()


def test_a_work_clock_turns_seconds_into_steps():
    budget = Budget(2, clock=WorkClock(steps_per_second=50))
    assert (steps_until_raised(budget.flag), budget.remaining) == (100, 0)


def test_an_anytime_method_stops_at_the_same_place_every_time():
    instance = seqopt.generate("random", length=100, strings=12, seed=1)
    first, second = (solve_within(3000, instance, "beam") for _ in range(2))
    assert first.status == "feasible"
    assert (first.trace, first.solution) == (second.trace, second.solution)


def test_the_deadline_stops_a_kernel():
    started = threading.Event()
    budget = Budget(1, clock=EventClock(started.is_set))
    ending = supervise(lambda: (started.set(), steps_until_raised(budget.flag)), budget)
    assert (ending.timed_out, ending.interrupted) == (True, False)


def test_ctrl_c_stops_a_kernel():
    def press():
        raise KeyboardInterrupt

    budget = Budget()
    ending = supervise(lambda: steps_until_raised(budget.flag), budget, press, may_abandon=False)
    assert (ending.timed_out, ending.interrupted) == (False, True)


def test_work_that_ignores_the_stop_is_left_behind():
    clock, released = SetClock(), threading.Event()
    budget = Budget(1, clock=clock)
    clock.time = 9
    assert supervise(released.wait, budget).timed_out
    released.set()


def test_a_tasks_error_and_its_stop_reach_the_caller():
    with pytest.raises(ZeroDivisionError):
        interruptibly(lambda: 1 / 0, Budget())
    with pytest.raises(Stopped):
        interruptibly((budget := Budget(work=0)).checkpoint, budget)


def test_a_solver_gets_grace_after_the_deadline_but_none_after_ctrl_c():
    clock = SetClock()
    budget = Budget(1, clock=clock)
    clock.time = 2
    budget.watch()
    assert (budget.is_past_grace(2), budget.is_past_grace(1)) == (False, True)
    budget.stop()
    assert budget.is_past_grace(2)


def test_a_step_under_a_share_of_the_time_ends_alone():
    budget, done = Budget(10, clock=WorkClock(steps_per_second=10)), []
    with budget.within(2) as part:
        done.append(steps_until_raised(part.flag))
        part.checkpoint()
        done.append("not reached")
    assert (done, budget.stopped) == ([20], False)
    assert budget.remaining == pytest.approx(8, abs=0.25)


def test_a_step_ends_with_the_whole():
    def step(budget):
        with budget.within(1e9) as part:
            budget.stop()
            part.checkpoint()

    with pytest.raises(Stopped):
        step(Budget())


def test_the_clock_stands_still_while_compiling(monkeypatch):
    now = time.monotonic()
    monkeypatch.setattr("seqopt.runtime.clock.time.monotonic", lambda: now)
    monkeypatch.setattr(compile_time, "_total", compile_time.seconds())
    budget = Budget(10)
    with compile_time.running():
        now += 60
    now += 1
    assert budget.remaining == pytest.approx(9)


def test_a_relay_shares_the_stop_and_passes_on_only_what_it_is_told_to():
    budget, bounds = Budget(threads=2), []
    relay = Relay(budget.with_threads(1), prove=bounds.append)
    relay.offer("dropped")
    relay.prove(7)
    budget.stop()
    assert (bounds, relay.stopped, relay.threads, budget.threads) == ([7], True, 1, 2)


def test_a_display_hears_every_task_with_no_argument_for_it():
    heard = []
    with displayed_by(heard.append):
        seqopt.solve(seqopt.LCS(["ABAC", "BACA"]), "dp")
        seqopt.significance("ABAC", "BACA", shuffles=5)
    assert Progress("dp", objective=3, bound=3) in heard
    assert heard[-1] == Progress("shuffles", done=5, total=5)


def test_the_progress_line_shows_the_count_beside_the_task_in_hand():
    line, console = ProgressLine("trials"), Console(width=100)
    line.hear(Progress("trials", done=3, total=20))
    line.hear(Progress("[dp]", objective=5, bound=7))
    with console.capture() as shown:
        console.print(line.get_renderable())
    assert shown.get().split()[-7:] == ["3/20", "trials", "[dp]", "best", "5", "bound", "7"]
