"""Small instances of `rflcs`, for the tests of its certificates."""

from seqopt import RFLCS


def instances(rng):
    """Mostly two shuffles of runs of a symbol, on which prices alone often leave a gap."""
    letters = "ABCDEFGHI"[: rng.randint(1, 9)]
    if rng.random() < 0.7:
        runs = [symbol * rng.randint(1, 3) for symbol in rng.sample("ABCDEFGHI", 5)]
        runs += rng.choices(letters, k=rng.randint(0, 2))
        strings = ["".join(rng.sample(runs, len(runs)))[:longest] for longest in (11, 20)]
    else:
        strings = ["".join(rng.choices(letters, k=rng.randint(0, 9))) for _ in range(2)]
    rng.shuffle(strings)
    if rng.random() < 0.7:
        return RFLCS(strings)
    tokens = dict(zip("ABCDEFGHI", [1, "1", 0, -1, "", "cox1", "A", 2**70, "é"], strict=True))
    return RFLCS([[tokens[symbol] for symbol in string] for string in strings])


def altered(instance, rng):
    """The instance with one symbol replaced, inserted, deleted or moved."""
    strings = [list(string) for string in instance.strings]
    string, symbol = rng.choice(strings), rng.choice([*strings[0], *strings[1], "Z"])
    change, place = rng.choice(["replace", "insert", "delete", "move"]), rng.randint(0, len(string))
    if change == "move" and string:
        symbol = string.pop(rng.randrange(len(string)))
    if change in ("replace", "delete"):
        del string[place : place + 1]
    if change != "delete":
        string.insert(place, symbol)
    return RFLCS(strings)
