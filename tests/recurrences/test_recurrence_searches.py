"""A recurrence's methods against trying every way on, also when they are stopped."""

from dataclasses import replace
from functools import partial
from itertools import count

import pytest
from walks import Walk, declare, dense_walk, optimum_of, random_walk, recurrence

import seqopt
from seqopt.exact.recurrence.best_first import BestFirst
from seqopt.exact.recurrence.expansion import Expansion
from seqopt.exact.recurrence.incumbent import Incumbent
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay
from seqopt.solvers.engine.on_backend import solve_model
from support import seeds, solve_within

NO_LABELS = 2  # a seed at which a state is only a vertex and its fuel
SHAPES = {
    "plain": {},
    "bound": {"bounded": True},
    "dominance": {"dominance": True},
    "both": {"bounded": True, "dominance": True},
}


@pytest.fixture
def settings():
    """The arguments with which the recurrence `walk` is built."""
    chosen = {}
    declare(lambda walk: recurrence(walk, **chosen))
    return chosen


def assert_true(result, walk):
    optimum = optimum_of(walk)
    if optimum is None:
        assert result.status in ("infeasible", "unknown"), walk
        return
    assert result.status != "infeasible", walk
    assert result.bound is None or not walk.better(optimum, result.bound), walk


def assert_settled(result, walk):
    assert_true(result, walk)
    if optimum_of(walk) is None:
        assert result.status == "infeasible", walk
    elif walk.goal is None:
        assert (result.status, result.objective) == ("optimal", optimum_of(walk)), walk
    else:
        assert result.solution is not None, walk


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", ["walk@search", "walk@beam"])
def test_the_searches_find_the_optimum(method, shape, settings):
    for seed in seeds(150):
        settings.update(SHAPES[shape], seed=seed)
        walk = random_walk(seed)
        assert_settled(seqopt.solve(walk, method, threads=1), walk)


@pytest.mark.parametrize("shape", SHAPES)
def test_best_first_alone_has_a_true_bound_after_every_batch(shape):
    for seed in seeds(150):
        walk = random_walk(seed, most_vertices=25).replace(goal=None)
        optimum, paths, bounds = optimum_of(walk), [], []
        relay = Relay(Budget(threads=1), offer=paths.append, prove=bounds.append)
        expansion = Expansion(recurrence(walk, seed, **SHAPES[shape]), walk.maximize, relay)
        search = BestFirst(expansion, Incumbent(relay, expansion.sign))
        while not search.incumbent.is_proved:
            search.advance(1)
        assert all(walk.checked(path.choices)[1] == path.value for path in paths)
        if optimum is not None:
            assert paths[-1].value == bounds[-1] == optimum
            assert not any(walk.better(optimum, bound) for bound in bounds)


@pytest.mark.parametrize("method", ["walk@search", "walk@beam"])
def test_a_state_does_not_push_out_the_successor_that_it_dominates(method):
    """With the vertex compared, each state dominates all later ones, and its way on needs them."""
    declare(lambda walk: replace(recurrence(walk, NO_LABELS), less_is_better=[0]))
    walk = Walk(arcs=[[[1, 0, 0]], [[2, 0, 0]], []], finishes=[None, None, 5])
    assert seqopt.solve(walk, method).objective == 5


@pytest.mark.parametrize("resources", [0, 2])
def test_the_flow_finds_the_optimum(resources, settings):
    for seed in seeds(90):
        walk = random_walk(seed, resources, largest=100)  # within the solver's tolerances
        assert_settled(seqopt.solve(walk, "walk@highs", threads=1), walk)


@pytest.mark.parametrize("way", ["as it is", "by the solver", "by beams", "with no room"])
def test_side_limits(way, settings, monkeypatch):
    if way == "by the solver":
        monkeypatch.setattr("seqopt.solvers.recurrences.side_limits.priced_beam", lambda *_: True)
    if way == "with no room":
        monkeypatch.setattr("seqopt.exact.recurrence.graph.BYTES_PER_ARC", 10**10)
    method, solved = "walk@beam" if way == "by beams" else "walk@search", 0
    for seed in seeds(240):
        settings.update(seed=seed, bounded=seed % 3 == 0)
        walk = random_walk(seed, 1 + seed % 3, most_vertices=16)
        assert_settled(result := seqopt.solve(walk, method, threads=1), walk)
        solved += result.model_size is not None
    assert solved or way != "by the solver"


@pytest.mark.parametrize("method", ["walk@search", "walk@beam"])
def test_limits_that_only_a_mix_of_paths_keeps_to_are_infeasible(method, settings):
    """There are too many ways to the last two arcs for the first beam to try them all."""
    ways = [[[v + 1, 1, 0, 0, 0], [v + 1, 2, 1, 0, 0]] for v in range(3)]
    arcs = [*ways, [[4, 5, 0, 2, 0], [4, 3, 0, 0, 2]], []]
    for limits in ([1, 1], [0, 1]):  # not even a mix keeps to the second
        walk = Walk(arcs=arcs, finishes=[None] * 4 + [0], fuel=3, limits=limits)
        assert seqopt.solve(walk, method).status == "infeasible"


@pytest.mark.parametrize(
    ("method", "resources", "shape"),
    [
        ("walk@search", 0, "plain"),
        ("walk@search", 0, "both"),
        ("walk@beam", 0, "bound"),
        ("walk@beam", 2, "plain"),
    ],
)
def test_a_stop_after_any_amount_of_work_leaves_a_true_answer(method, resources, shape, settings):
    unfinished = 0
    for seed in seeds(3 if resources else 6):
        settings.update(SHAPES[shape], seed=seed)
        walk = dense_walk(resources, 5, seed)
        for steps in count(1):
            assert_true(result := solve_within(steps, walk, method), walk)
            if result.status in ("optimal", "infeasible"):
                break
            unfinished += result.status == "feasible"
        assert_settled(result, walk)
    assert unfinished


def test_a_solver_that_is_stopped_proves_no_more_than_it_has_said(settings, monkeypatch):
    def stop_short_of_the_proof(build, backend, run, reporter):
        weaker = Relay(run, offer=reporter.offer, prove=lambda bound: reporter.prove(bound + 1))
        solve_model(build, backend, run, weaker)
        run.stop()

    monkeypatch.setattr("seqopt.solvers.recurrences.side_limits.priced_beam", lambda *_: True)
    monkeypatch.setattr(
        "seqopt.solvers.recurrences.side_limits.solve_model", stop_short_of_the_proof
    )
    walks = [random_walk(seed, 2, most_vertices=16) for seed in seeds(150)]
    results = [seqopt.solve(walk, "walk@search", threads=1) for walk in walks]
    for result, walk in zip(results, walks, strict=True):
        assert_true(result, walk)
    assert any(result.status == "feasible" for result in results)


@pytest.mark.parametrize("resources", [0, 1])
def test_out_of_room_there_is_a_solution_a_bound_and_a_note(resources, settings):
    walk = dense_walk(resources)
    settings.update(bounds=[99 * (40 - vertex) for vertex in range(41)])
    result = seqopt.solve(walk, "walk@search", max_size=3000)
    assert result.status == "feasible"
    assert result.objective <= optimum_of(walk) <= result.bound
    assert "limit of 3,000 bytes" in result.notes[-1]


def test_the_answer_so_far_stands_when_the_system_has_no_more_memory(settings, monkeypatch):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr("seqopt.solvers.recurrences.searches.explore", refuse)
    result = seqopt.solve(dense_walk(), "walk@search")
    assert (result.status, result.notes[-1]) == ("feasible", "the search ran out of memory")


@pytest.mark.parametrize("shape", ["plain", "both"])
def test_two_threads(shape, settings, monkeypatch):
    monkeypatch.setattr("seqopt.exact.recurrence.expansion.SECONDS_PER_THREAD", 1e-12)
    monkeypatch.setattr("seqopt.runtime.budget.thread_count", lambda threads: 2)
    settings.update(SHAPES[shape])
    assert_settled(seqopt.solve(dense_walk(), "walk@search"), dense_walk())


@pytest.mark.parametrize("resources", [0, 1])
@pytest.mark.parametrize("method", ["walk@search", "walk@beam", "walk@highs"])
def test_a_warm_start_is_kept_or_beaten(method, resources, settings):
    for seed in seeds(24):
        walk = random_walk(seed, resources, largest=100)
        for start in (solve_within(steps, walk, "walk@search") for steps in (60, 10**6)):
            if start.solution is not None:
                assert_settled(seqopt.solve(walk, method, warm_start=start), walk)


def test_a_warm_start_that_the_recurrence_misses_is_a_contradiction():
    declare(partial(recurrence, bounds=[1, 0]))
    walk = Walk(arcs=[[[1, 1, 0], [1, 2, 0]], []], finishes=[None, 0])
    with pytest.raises(seqopt.InvalidSolutionError, match="a checked solution reaches 2"):
        seqopt.solve(walk, "walk@search", warm_start=[1])


@pytest.mark.parametrize("method", ["walk@search", "walk@beam", "walk@highs"])
def test_sums_that_could_overflow_are_refused(method, settings):
    walk = Walk(arcs=[[[1, 2**58, 0]], [[2, 2**58, 0]], []], finishes=[None, None, 0])
    with pytest.raises(seqopt.SolverError, match=r"2\*\*59"):
        seqopt.solve(walk, method)


@pytest.mark.parametrize("method", ["walk@search", "walk@beam", "walk@highs"])
@pytest.mark.parametrize("bounds", [None, [99] * 4])
@pytest.mark.parametrize("value", [-1, 0, 1])
def test_a_cycle_is_named(value, bounds, method, settings):
    arcs = [[[3, 9, 0], [1, 0, 0]], [[2, 0, 0]], [[3, 0, 0], [1, value, 0]], []]
    settings.update(bounds=bounds)
    with pytest.raises(seqopt.SolverError, match=r"leads back to itself by the choices \[\d, \d\]"):
        seqopt.solve(Walk(arcs=arcs, finishes=[None, None, None, 0]), method)


@pytest.mark.parametrize("method", ["walk@search", "walk@beam"])
@pytest.mark.parametrize(("value", "dominance"), [(1, False), (0, True)])
def test_a_long_cycle_that_would_never_end_is_named(value, dominance, method, settings):
    ring = [[[(vertex + 1) % 150, value, 0]] for vertex in range(150)]
    settings.update(bounds=[10**9] * 150, dominance=dominance)
    with pytest.raises(seqopt.SolverError, match="leads back to itself"):
        seqopt.solve(Walk(arcs=ring, finishes=[0] * 150), method)
