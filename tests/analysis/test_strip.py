"""The strip method: its values, its certificates, and the process that they are about."""

import json
import random

import numpy as np
import pytest

import seqopt
from seqopt import gamma_bound, verify_gamma
from seqopt.analysis.gamma.certificate import HEADER_BYTES
from support import ROOT, seeds

# By floating-point value iteration on all states, rounded to six places.
REFERENCE = {
    2: {1: 0.666667, 2: 0.727273, 3: 0.734694, 4: 0.756030, 6: 0.769127, 10: 0.784872},
    3: {3: 0.621951, 4: 0.646047, 8: 0.677435},
    4: {3: 0.550459, 6: 0.595477, 8: 0.609216},
    10: {8: 0.415226},
}


def strip(alphabet, window, **options):
    return gamma_bound(alphabet, 2, window, method="strip", **options)


def renamed(symbols):
    names = {}
    return tuple(names.setdefault(symbol, len(names)) for symbol in symbols)


class Certificate:
    """The file as a dictionary: window -> row -> [move, value]."""

    def __init__(self, path):
        self.path, data = path, path.read_bytes()
        self.header = json.loads(data[:HEADER_BYTES])
        numbers, windows = np.frombuffer(data[HEADER_BYTES:], "<i4").tolist(), [()]
        for _ in range(self.header["window"]):
            windows = [
                (*start, symbol)
                for start in windows
                for symbol in range(min(len(set(start)) + 1, self.header["alphabet"]))
            ]
        rest, self.states = iter(numbers[len(windows) :]), {window: {} for window in windows}
        for window, count in zip(windows, numbers, strict=False):
            for word in (next(rest) for _ in range(count)):
                self.states[window][word & 0xFFFFFF] = [word >> 24, next(rest)]

    def verified(self):
        numbers = [len(rows) for rows in self.states.values()]
        header = json.dumps(self.header | {"count": sum(numbers)}).ljust(HEADER_BYTES)
        for rows in self.states.values():
            for row, (move, value) in rows.items():
                numbers += [row | move << 24, value]
        self.path.write_bytes(header.encode() + np.array(numbers, "<i4").tobytes())
        return verify_gamma(self.path)

    def play(self, rng, moves):
        """Follow the policy on random strings. Yields what is read, and the row of lower bounds."""
        width, alphabet = self.header["window"], range(self.header["alphabet"])
        a, b, cells = [], rng.choices(alphabet, k=width), [0] * (width + 1)
        for _ in range(moves):
            row = sum(cells[p + 1] - cells[p] << p for p in range(width))
            if kept := self.states[renamed(b[-width:])][row][0]:
                cells = [cells[min(p + 1, kept)] for p in range(width + 1)]
                b.append(rng.choice(alphabet))
            else:
                a.append(rng.choice(alphabet))
                old, cells = cells, cells[:1]
                for p, symbol in enumerate(b[-width:]):
                    cells.append(max(cells[p], old[p + 1], old[p] + (symbol == a[-1])))
            yield a, b, cells


@pytest.fixture
def certified(tmp_path):
    def make(alphabet=3, window=5, **options):
        bound = strip(alphabet, window, certificate=tmp_path / "proof", **options)
        return bound, Certificate(tmp_path / "proof")

    return make


@pytest.mark.parametrize("alphabet", REFERENCE)
def test_reference_values(alphabet, tmp_path):
    for window, value in REFERENCE[alphabet].items():
        bound = strip(alphabet, window, certificate=tmp_path / "proof")
        assert value - 1.5e-6 < bound.lower_bound <= value
        checked = verify_gamma(tmp_path / "proof")
        assert (checked.exact, checked.states, checked.method) == (
            bound.exact,
            bound.states,
            "strip",
        )


@pytest.mark.parametrize(("alphabet", "window"), [(2, 4), (3, 3), (5, 2)])
def test_the_linear_program_agrees(cli, alphabet, window):
    done = cli(f"gamma --method strip --alphabet {alphabet} --window {window} --cross-check --json")
    assert done.code == 0
    assert len(done.json["linear_program"]) >= 3
    for optimum in done.json["linear_program"].values():
        assert optimum == pytest.approx(done.json["lower_bound"], abs=2e-6)


def test_any_number_of_states_gives_a_true_and_certified_bound(certified):
    best, found = strip(2, 7).lower_bound, []
    for states in (32, 100, 300, 600, 1200):
        bound, certificate = certified(2, 7, states=states)
        assert certificate.verified().exact == bound.exact
        found.append(bound.lower_bound)
    assert found[0] < found[2] < found[4] <= best


@pytest.mark.parametrize("options", [{}, {"alphabet": 2, "window": 6, "states": 100}], ids=str)
def test_the_row_never_exceeds_the_true_lcs(certified, options):
    _, certificate = certified(**options)
    for seed in seeds(15):
        for a, b, cells in certificate.play(random.Random(seed), 60):
            table = [[0] * (len(b) + 1)]
            for symbol in a:
                above, row = table[-1], [0]
                for j, other in enumerate(b):
                    row.append(max(row[j], above[j + 1], above[j] + (symbol == other)))
                table.append(row)
            assert (np.array(cells) <= table[-1][-len(cells) :]).all()


@pytest.mark.parametrize("options", [{}, {"alphabet": 2, "window": 6, "states": 100}], ids=str)
def test_the_policy_earns_its_certified_rate(certified, options):
    bound, certificate = certified(**options)
    *_, (_, _, cells) = certificate.play(random.Random(1), 60_000)
    assert 2 * cells[0] / 60_000 == pytest.approx(bound.lower_bound, abs=0.006)


def test_the_checker_rejects_each_kind_of_change(certified):
    bound, certificate = certified()
    states, rng = certificate.states, random.Random(0)

    def rejected(why):
        with pytest.raises(seqopt.InvalidSolutionError, match=why):
            certificate.verified()

    for window in rng.sample(sorted(states), 12):
        rows = states[window]
        whole = {row: list(entry) for row, entry in rows.items()}
        rows[rng.choice(sorted(rows))][1] += certificate.header["scale"] // 1000
        rejected("earns less")
        states[window] = whole | {0: [1, whole[0][1]]}
        rejected("earns less")
        states[window] = {row: entry for row, entry in whole.items() if row != 0}
        rejected("start state|is missing")
        states[window] = {row: entry for row, entry in whole.items() if row != max(whole)}
        rejected("a move leads")
        states[window] = whole
    assert certificate.verified().exact == bound.exact
    certificate.header["rate"] += 100
    rejected("earns less")
    certificate.header |= {"rate": 1, "alphabet": 4}
    rejected("number of windows")


def test_threads_and_resuming_change_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("seqopt.analysis.gamma.strip.tables.STATES_PER_PART", 500)
    monkeypatch.setattr("seqopt.analysis.gamma.bound.CHECKPOINT_SECONDS", 0)
    bound = strip(2, 8, threads=1, certificate=tmp_path / "one")
    strip(2, 8, threads=3, certificate=tmp_path / "three")
    assert (tmp_path / "one").read_bytes() == (tmp_path / "three").read_bytes()

    def stop(sweep):
        if sweep.window == 8:
            raise KeyboardInterrupt

    with pytest.raises(seqopt.Interrupted) as stopped:
        strip(2, 8, checkpoint=tmp_path / "saved", progress=stop)
    assert verify_gamma(tmp_path / "saved").lower_bound <= stopped.value.result.lower_bound
    resumed = strip(2, 8, checkpoint=tmp_path / "saved")
    assert resumed.lower_bound == bound.lower_bound
    assert verify_gamma(tmp_path / "saved").exact == resumed.exact
    wider = strip(2, 9, checkpoint=tmp_path / "saved")
    assert wider.lower_bound > bound.lower_bound
    assert wider.sweeps < bound.sweeps / 2


def test_a_damaged_or_foreign_checkpoint_is_refused(tmp_path):
    strip(2, 5, checkpoint=(path := tmp_path / "saved"))
    with pytest.raises(seqopt.InputError, match="another run"):
        gamma_bound(2, 2, 5, checkpoint=path)
    whole = path.read_bytes()
    for place in (HEADER_BYTES, HEADER_BYTES + 40, len(whole) - 4):
        path.write_bytes(whole[:place] + b"\xff\xff\xff\x7f" + whole[place + 4 :])
        with pytest.raises(seqopt.InputError, match="damaged"):
            strip(2, 6, checkpoint=path)


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("--method strip --window 4 --strings 3", "for two strings"),
        ("--method strips --window 4", "choose triplets or strip"),
        ("--window 4 --states 10", "goes with --method strip"),
        ("--method strip --window 15 --memory 400MB", "would fit"),
        ("--method strip --window 24", "of memory"),
    ],
)
def test_refusals(cli, line, why):
    done = cli("gamma " + line)
    assert (done.code, why in done.err) == (2, True)


def test_the_stored_samples_open():
    for name in ("strip.gamma", "strip-progress.gamma"):
        assert verify_gamma(ROOT / "tests" / "samples" / "since-0.2" / name).lower_bound == 0.646046
