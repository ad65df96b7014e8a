"""Small instances of `lcs` and `scs`."""

from seqopt import LCS, SCS

TOKENS = {"A": 1, "B": "1", "C": "", "D": 2**70}


def strings(rng, count, longest):
    letters = "ABCD"[: rng.randint(1, 4)] if rng.random() < 0.2 else "ABC"
    shortest = rng.choice([0, longest - 1, longest - 1])
    drawn = [rng.choices(letters, k=rng.randint(shortest, longest)) for _ in range(count)]
    if rng.random() < 0.2:
        return [[TOKENS[symbol] for symbol in string] for string in drawn]
    return ["".join(string) for string in drawn]


def lcs_instances(rng):
    return LCS(strings(rng, rng.randint(2, 5), 8))


def scs_instances(rng):
    return SCS(strings(rng, rng.randint(2, 5), 3))


def altered(instance, rng):
    """The instance with a symbol replaced, inserted or deleted, or with a sequence repeated."""
    changed = [list(string) for string in instance.strings]
    string, symbol = rng.choice(changed), rng.choice([*changed[0], *changed[1]] or ["A"])
    change = rng.choice(["replace", "insert", "delete", "repeat"])
    place = rng.randint(0, len(string))
    if change == "repeat":
        string[:] = rng.choice(changed)
    if change in ("replace", "delete"):
        del string[place : place + 1]
    if change in ("replace", "insert"):
        string.insert(place, symbol)
    return type(instance)(changed)
