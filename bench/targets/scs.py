"""Supersequences, beside didppy: `python -m seqopt.bench.targets.scs DATA_FOLDER`.

It needs `pip install didppy`.
"""

from itertools import combinations, islice
from typing import Any

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import (
    data_folder,
    found_after,
    header,
    in_fresh_process,
    require,
    row,
)
from seqopt.exact.scs.groups import solved_groups
from seqopt.instances.core.loading import read_instance
from seqopt.instances.problems.scs import SCS
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget
from seqopt.solvers.engine.solve import solve

PUBLISHED = {
    "uniform_q26n004k015-025": 62,
    "uniform_q05n010k010-010": 27,
    "uniform_q26n008k015-025": 99,
    "protein_n010k010": 44,
    "nucleotide_n050k050": 133,
    "nucleotide_n100k500": None,
}
SECONDS = 30
MOST_PAIR_CELLS = 10_000_000  # a round cap on the tables that didppy is given as Python lists


def by_didppy(instance: SCS) -> str:
    """Complete anytime beam search on the usual model, whose dual bound is the worst pair's."""
    import didppy

    (codes, alphabet), model = encode(instance.strings), didppy.Model()
    places: list[Any] = [
        model.add_element_var(model.add_object_type(number=len(s) + 1), target=0) for s in codes
    ]
    ahead = [
        model.add_element_table([*s.tolist(), len(alphabet)])[p]
        for s, p in zip(codes, places, strict=True)
    ]
    model.add_base_case([place == len(s) for s, place in zip(codes, places, strict=True)])
    for symbol in range(len(alphabet)):
        is_wanted = ahead[0] == symbol
        for other in ahead[1:]:
            is_wanted |= other == symbol
        effects = [
            (p, (a == symbol).if_then_else(p + 1, p)) for p, a in zip(places, ahead, strict=True)
        ]
        cost = 1 + didppy.IntExpr.state_cost()
        model.add_transition(didppy.Transition(str(symbol), cost, [is_wanted], effects))
    pairs = sorted(combinations(range(len(codes)), 2), key=lambda pair: pair[1] - pair[0])
    for j, k in islice(pairs, MOST_PAIR_CELLS // (instance.extent + 1) ** 2):
        lengths = solved_groups([codes[j], codes[k]], 2, 1, Budget()).lengths
        table = model.add_int_table(lengths.reshape(len(codes[k]) + 1, -1).tolist())
        model.add_dual_bound(table[places[k], places[j]])
    found = didppy.CABS(model, time_limit=SECONDS, quiet=True).search()
    if found.cost is None:
        return "nothing"
    word = [alphabet[int(step.name)] for step in found.transitions]
    require(instance.checked(word)[1] == found.cost, "didppy")
    if found.is_optimal:
        return f"{found.cost}, proved in {duration(found.time)}"
    return f"{found.cost}, bound {found.best_bound}"


if __name__ == "__main__":
    header("File", "Published", "`auto`", "Found after", "didppy")
    for name, published in PUBLISHED.items():
        instance = read_instance("scs", data_folder() / "scs" / f"{name}.txt")
        result = solve(instance, time_limit=SECONDS, threads=1)
        require(published is None or result.bound <= published, name)  # type: ignore[operator]
        ours = f"{result.objective}, bound {result.bound}"
        if result.status == "optimal":
            ours = f"{result.objective}, proved in {duration(result.timings.solve)}"
        theirs = in_fresh_process(by_didppy, instance)[0]
        row(f"`{name}`", published or "", ours, found_after(result), theirs)
