"""Small instances of `clique`, for testing its certificates against brute force."""

from itertools import combinations

import seqopt

NAMES = [0, 1, "1", "a", "", -7, 2.5, (1, "a"), (1, ("a",)), 10**40]


def instances(rng):
    names, density = rng.sample(NAMES, rng.randint(0, 9)), rng.choice([0.2, 0.5, 0.6, 0.7, 0.9])
    edges = {pair for pair in combinations(names, 2) if rng.random() < density}
    if rng.random() < 0.5:  # an induced cycle of five, which needs more colours than a clique
        cycle = names[:5]
        edges -= set(combinations(cycle, 2))
        edges |= set(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    edges = sorted(edges, key=repr)
    edges += [(v, rng.choice([u, v])) for u, v in edges if rng.random() < 0.1]  # repeats and loops
    k = rng.choice([None, None, rng.randint(1, 6)])
    return seqopt.Clique(edges, vertices=rng.choice([names, []]), k=k)


def altered(instance, rng):
    vertices, edges = list(instance.vertices), list(instance.edges)
    change = rng.randrange(6) if vertices else 0
    if change == 0:
        return instance.replace(k=rng.choice([None, rng.randint(1, 6)]))
    if change == 1:
        rng.shuffle(vertices)
    elif change == 2:
        edges = [edge for edge in edges if rng.random() < 0.9]
    else:
        edges += [tuple(rng.choices(vertices, k=2)) for _ in range(change)]
    return instance.replace(vertices=vertices, edges=edges)
