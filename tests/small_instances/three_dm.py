"""Small instances of `3dm`, for testing its certificates against brute force."""

import seqopt

NAMES = [0, 1, "1", "a", 2.5, (1, "a")]


def instances(rng):
    size = rng.choice([0, 1, 2, 3, 3, 4, 4, 4])
    sets = [rng.sample(NAMES, size + (rng.random() < 0.05)) for _ in range(3)]
    triples = [tuple(map(rng.choice, sets)) for _ in range(rng.randint(size, 3 * size))]
    return seqopt.ThreeDM(triples, sets=rng.choice([sets, []]))


def altered(instance, rng):
    sets, triples = [list(names) for names in instance.sets], list(instance.triples)
    change = rng.randrange(5)
    if change == 0 or not all(sets):
        return instance.replace(triples=[t for t in triples if rng.random() < 0.8], sets=[])
    if change == 1:
        rng.shuffle(triples)
        rng.shuffle(rng.choice(sets))
    else:
        triples += [tuple(map(rng.choice, sets)) for _ in range(change - 1)]
    return instance.replace(triples=triples, sets=sets)
