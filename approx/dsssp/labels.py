"""Good labels for nodes: a medoid, then single edits towards the median."""

from typing import NamedTuple

import numpy as np

from seqopt.approx.dsssp.segments import Segment
from seqopt.exact.dsssp.median import median, median_cells
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Encoded, Words, edit_cost, length_of, price_of
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import called, inlined, kernel

QUICK_SIDESTEPS, THOROUGH_SIDESTEPS = 4, 12  # round; edits that gain nothing, to leave a plateau
MOST_EXACT_CELLS = 500_000  # of the table for one exact median, 16 bytes each: 8 MB


class Edits(NamedTuple):
    """The cost of every label that is one edit away, and scratch for one name.

    costs[p, w, c] writes letter c at p over w letters. The last letter, c = -1, writes nothing.
    """

    costs: Array
    before: Array  # the distances between prefixes of the label and of the name
    after: Array  # and between suffixes, indexed by their lengths
    least: Array


class Edit(NamedTuple):
    """Write `letter` (-1 for none) at `place`, over `width` letters. `place` -1 is no edit."""

    cost: int
    place: int
    width: int
    letter: int


class Labeller:
    """A cache of the best label found for each multiset of words."""

    def __init__(self, encoded: Encoded, budget: Budget) -> None:
        self.encoded, self.budget = encoded, budget
        self.known: dict[bytes, tuple[int, int]] = {}
        self.exact: set[bytes] = set()

    def cost(self, root: Segment) -> int:
        """The tree's error, if each sequence keeps the places that it has."""
        return sum(self._labelling(segment)[0] for segment, _ in root.walk())

    def keep(self, root: Segment) -> None:
        """Label a tree that the search goes on from."""
        self.cost(root)

    def labels(self, segment: Segment) -> list[int]:
        return self._labelling(segment)[1]

    def best(self, row: Array, hint: int) -> tuple[int, int]:
        """The cost and the word of a good label for one node's sorted words."""
        return self.known.get(row.tobytes()) or self._first_label(row, hint)

    def polish(self, segment: Segment, seed: int, *, exactly: bool) -> None:
        """Search harder for the labels of a segment; `exactly` takes true medians where cheap."""
        for row in np.sort(segment.cells, axis=1):
            self.budget.checkpoint()
            key, words, flag = row.tobytes(), self.encoded.words, self.budget.flag
            if key in self.exact or not self.encoded.any_label:
                continue
            if exactly and median_cells(self.encoded, row) <= MOST_EXACT_CELLS:
                cost, letters = median(words, row, flag)
                self.budget.checkpoint()
                self.exact.add(key)
            else:
                start = self.known[key][1]
                cost, letters = refine(words, row, start, THOROUGH_SIDESTEPS, seed, flag)
            if cost <= self.known[key][0]:
                self.known[key] = cost, self.encoded.add(letters)
        segment.labelling = None

    def _labelling(self, segment: Segment) -> tuple[int, list[int]]:
        if segment.labelling is None:
            rows = zip(np.sort(segment.cells, axis=1), segment.hints.tolist(), strict=True)
            found = [self.best(row, hint) for row, hint in rows]
            total = sum(cost for cost, _ in found) + self.encoded.node_cost * len(segment)
            segment.labelling = total, [label for _, label in found]
            labels = np.array(segment.labelling[1], np.int64)
            segment.hints = np.where(labels != EMPTY, labels, segment.hints)
        return segment.labelling

    def _first_label(self, row: Array, hint: int) -> tuple[int, int]:
        self.budget.checkpoint()
        encoded, key = self.encoded, row.tobytes()
        cost, label = best_word(encoded.words, row, hint, 6 if encoded.any_label else len(row))
        if cost == 0 or (encoded.words.unit and len(row) <= 2):
            self.exact.add(key)  # by the triangle inequality
        elif encoded.any_label and label != EMPTY:
            cost, letters = refine(encoded.words, row, label, QUICK_SIDESTEPS, 0, self.budget.flag)
            label = encoded.add(letters)
        empty = best_word(encoded.words, row, EMPTY, 0)
        self.known[key] = min((cost, label), empty, key=lambda option: option[0])
        return self.known[key]


@kernel
def best_word(words: Words, row: Array, hint: int, tries: int) -> tuple[int, int]:
    """The cheapest label for a row among the hint and its last few words that are not empty."""
    best, chosen, label, place = 1 << 62, hint, hint, len(row)
    for _ in range(tries + 1):
        total = 0
        for word in row:
            total += edit_cost(words, word, label)
        if total < best:
            best, chosen = total, label
        place -= 1
        while place >= 0 and row[place] == EMPTY:
            place -= 1
        if place < 0:
            break
        label = row[place]
    return best, chosen


@called
def _fill(words: Words, name: Array, label: Array, table: Array) -> None:
    """Make table[p, i] the cost of editing name[:i] into label[:p]."""
    table[0, 0] = 0
    for i in range(len(name)):
        table[0, i + 1] = table[0, i] + price_of(words, name[i], -1)
    for p in range(len(label)):
        new, inserting = label[p], price_of(words, -1, label[p])
        table[p + 1, 0] = left = table[p, 0] + inserting
        for i in range(len(name)):
            table[p + 1, i + 1] = left = min(
                table[p, i] + price_of(words, name[i], new),
                table[p, i + 1] + inserting,
                left + price_of(words, name[i], -1),
            )


@inlined
def _add_edit_costs(words: Words, name: Array, label: Array, edits: Edits) -> int:
    """Add the name's distance to each label one edit away, and return that to the label itself."""
    _fill(words, name, label, edits.before)
    _fill(words, name[::-1], label[::-1], edits.after)
    for p in range(len(label) + 1):
        for width in range(2 if p < len(label) else 1):
            head, tail = edits.before[p], edits.after[len(label) - p - width]
            _join(words, name, head, tail, edits.least)
            for c in range(len(edits.least)):
                edits.costs[p, width, c] += edits.least[c]
    return edits.before[len(label), len(name)]


@inlined
def _join(words: Words, name: Array, head: Array, tail: Array, least: Array) -> None:
    """Make least[c] the name's distance to head + letter c + tail, from those to the parts.

    The letter is either inserted between two parts of the name, or paired with one of its letters.
    """
    n, letters = len(name), len(least) - 1
    plain, across = min(head[n] + tail[0], INFINITE), INFINITE
    for i in range(n):
        plain = min(plain, head[i] + tail[n - i])
        across = min(across, head[i] + tail[n - i - 1])
    least[letters] = plain
    if words.unit:  # only the name's own letters can do better than all the others
        for c in range(letters):
            least[c] = min(plain, across) + words.unit
        for i in range(n):
            least[name[i]] = min(least[name[i]], head[i] + tail[n - i - 1])
    else:
        for c in range(letters):
            least[c] = plain + words.price[-1, c]
        for i in range(n):
            for c in range(letters):
                least[c] = min(least[c], head[i] + tail[n - i - 1] + words.price[name[i], c])


@inlined
def _best_edit(
    costs: Array, label: Array, can_grow: bool, now: int, state: int
) -> tuple[Edit, int]:
    """The cheapest edit that costs at most `now`, and the new random state for ties."""
    best, ties = Edit(now, -1, 0, 0), 0
    for p in range(len(label) + 1):
        for width in range(0 if can_grow else 1, 2 if p < len(label) else 1):
            for c in range(-width, costs.shape[2] - 1):
                cost = costs[p, width, c]
                if cost <= best.cost and not (width and c == label[p]):
                    ties = ties + 1 if cost == best.cost else 1
                    state = (state * 1103515245 + 12345) % 2**31
                    if (state >> 8) % ties == 0:
                        best = Edit(cost, p, width, c)
    return best, state


@inlined
def apply_edit(edit: Edit, label: Array, length: int) -> int:
    """Edit label[:length] in place, and return the new length."""
    if edit.letter < 0:
        for p in range(edit.place, length - 1):
            label[p] = label[p + 1]
        return length - 1
    if edit.width == 0:
        for p in range(length, edit.place, -1):
            label[p] = label[p - 1]
    label[edit.place] = edit.letter
    return length + 1 - edit.width


@kernel
def refine(
    words: Words, row: Array, start: int, sidesteps: int, seed: int, flag: Array
) -> tuple[int, Array]:
    """The cost and letters of a label for the row, edited from the word `start`.

    It applies the best single edit while one helps, and up to `sidesteps` that change nothing.
    If it is stopped, they are of the label so far.
    """
    length = longest = length_of(words, start)
    for word in row:
        longest = max(longest, length_of(words, word))
    label, letters = np.empty(2 * longest + 2, np.int64), len(words.masks) + 1
    for p in range(length):
        label[p] = words.letters[words.start[start] + p]
    before = np.empty((len(label) + 1, longest + 1), np.int64)
    after, least = np.empty(before.shape, np.int64), np.empty(letters, np.int64)
    state = seed * 7919 + len(row) + row[-1]
    while True:
        edits, total = Edits(np.zeros((length + 1, 2, letters), np.int64), before, after, least), 0
        for word in row:
            name = words.letters[words.start[word] : words.start[word + 1]]
            total += _add_edit_costs(words, name, label[:length], edits)
        edit, state = _best_edit(edits.costs, label[:length], length < len(label), total, state)
        sidesteps -= edit.cost == total
        if edit.place < 0 or sidesteps < 0 or is_raised(flag):
            return total, label[:length]
        length = apply_edit(edit, label, length)
