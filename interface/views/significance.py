"""A pair's LCS length beside those of shuffled copies, as a picture."""

import textwrap
from os import PathLike
from typing import TYPE_CHECKING

from seqopt.analysis.significance import Significance
from seqopt.instances.files.pictures import drawing
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_BARS = 120  # a round number that still shows at this width; more lengths share a bar


def plot_significance(found: Significance, path: str | PathLike[str] | None = None) -> "Figure":
    """Draw the histogram of the shuffled pairs' LCS lengths, with a line at the pair's own."""
    if not (counts := found.shuffled_lengths):
        raise InputError("this result has no shuffled lengths; run `significance` again")
    low, high = min(*counts, found.length), max(*counts, found.length)
    width = (high - low) // MOST_BARS + 1
    edges = [edge - 0.5 for edge in range(low, high + width + 1, width)]
    with drawing(path) as figure:
        figure.set_size_inches(7.5, 4.4)
        axes = figure.subplots()
        weights = list(counts.values())
        axes.hist(list(counts), edges, weights=weights, color="#9aa7b4", label="shuffled pairs")
        axes.axvline(found.length, color="C3", lw=2, label=f"this pair: {found.length:,}")
        axes.set(xlabel="LCS length", ylabel="number of shuffled pairs")
        axes.locator_params(integer=True, min_n_ticks=1)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(title=f"p = {found.p_value:.3g}")
        figure.suptitle(textwrap.fill(found.meaning, 92), fontsize=10)
    return figure
