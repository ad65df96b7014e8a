"""Small random instances of `diverse-lcs` and `diverse-set`, and slight changes to them."""

from seqopt import DiverseLCS, DiverseSet
from support import random_dag


def instances(rng):
    question = _question(rng)
    letters = rng.choice(["AB", "ABC", [1, "1", "ab"]])
    shape = rng.choice(["lcs", "lcs", "list", "graph", "graph"])
    if shape == "graph":
        return DiverseSet(edges=random_dag(rng, letters) if rng.random() < 0.97 else [], **question)
    if shape == "list":
        length, count = rng.randint(0, 5), rng.randint(0, 9)
        strings = [rng.choices(letters, k=length) for _ in range(count)]
        return DiverseSet(_spelled(strings, letters), **question)
    # Shuffled copies have many LCSs; independent strings seldom do.
    letters = rng.choice(["ABCD", "ABCDEFG", [1, "1", "ab", 2, -1]])
    first = rng.choices(letters, k=rng.choice([0, 2, 6, 7, 7, 8, 8, 8]))
    others = [rng.sample(first, len(first)) for _ in range(rng.choice([1, 1, 1, 2, 3]))]
    others[0] += rng.choices(letters, k=rng.randint(0, 1))
    return DiverseLCS(_spelled([first, *others], letters), **question)


def altered(instance, rng):
    if rng.random() < 0.3:
        name = rng.choice(["k", "measure", "threshold"])
        return instance.replace(**{name: _question(rng)[name]})
    if instance.strings is None:
        edges = list(instance.edges or [("s", "t", "A")])
        start, end, _ = edges.pop(0) if rng.random() < 0.5 else edges[0]
        edges.insert(rng.randint(0, len(edges)), (start, end, rng.choice("ABC")))
        return instance.replace(edges=edges)
    strings = [list(string) for string in instance.strings] or [["A"]]
    changed = rng.choice(strings)
    if isinstance(instance, DiverseSet) and rng.random() < 0.5:
        strings.append(changed := list(changed))
    if changed:
        changed[rng.randrange(len(changed))] = rng.choice([*rng.choice(strings), "Z"])
    return instance.replace(strings=strings, names=None)


def _question(rng):
    k, measure = rng.choice([1, 2, 3, 3, 3, 4, 4]), rng.choice(["min", "min", "sum"])
    threshold = rng.randrange(4 if measure == "min" else k * k + 1)
    return {"k": k, "measure": measure, "threshold": rng.choice([None, None, threshold])}


def _spelled(strings, letters):
    return ["".join(string) for string in strings] if isinstance(letters, str) else strings
