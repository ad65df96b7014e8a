"""`seqopt all-lcs`."""

import json
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from seqopt.cli import options as shared
from seqopt.cli.options import SequenceFiles, option, sequences_in
from seqopt.cli.outputs import OutputOptions, then_plotting
from seqopt.cli.terminal import showing_progress
from seqopt.instances.values.output import write_text
from seqopt.runtime.counts import graph_size
from seqopt.runtime.errors import InputError, TooLargeError
from seqopt.views.symbols import spelled

if TYPE_CHECKING:
    from seqopt.instances.graphs.string_graph import StringGraph

LISTED_BY_DEFAULT = 10


def all_lcs(
    reading: shared.InputOptions,
    answer: OutputOptions,
    files: SequenceFiles = None,
    listed: Annotated[
        int | None,
        option("--list", help="List the first N; by default 10, if they are short.", metavar="N"),
    ] = None,
    sample: Annotated[
        int | None, option(help="Draw N uniformly, with replacement.", metavar="N")
    ] = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    plot: Annotated[Path | None, option(help="Draw the graph: .png, .svg or .pdf.")] = None,
) -> None:
    """Count, list or sample all distinct longest common subsequences."""
    from seqopt import api
    from seqopt.solvers.engine.refusal import with_advice

    if listed is not None and sample is not None:
        raise InputError("give --list or --sample, not both")
    if min(listed or 0, sample or 0) < 0:
        raise InputError("--list and --sample take a number from 0 up")
    answer.prepare(files or (), plot=plot, reading=reading)
    instance = sequences_in(files, reading)
    try:
        with showing_progress():
            graph = api.all_lcs(instance, max_size=max_size)
    except TooLargeError as error:
        raise with_advice("all-lcs", instance, error) from None
    drawn = None if sample is None else graph.sample(sample, seed=seed)

    def strings() -> Iterable[Any]:
        count = LISTED_BY_DEFAULT if listed is None else listed
        return islice(graph, count) if drawn is None else drawn

    # Not `answer.give`: a listing can be larger than memory.
    if answer.output:
        write_text(answer.output, _as_json(graph, strings()))
    with then_plotting(api.plot_graph, graph, plot):
        if answer.as_json:
            sys.stdout.writelines(_as_json(graph, strings()))
        else:
            answer.say_what_was_read()
            _print(graph, strings(), whole=listed is not None or sample is not None)


def _as_json(graph: "StringGraph", strings: Iterable[Any]) -> Iterator[str]:
    from seqopt.instances.values.document import FORMAT

    sizes = f'"vertices": {graph.vertex_count}, "edges": {graph.edge_count}, "width": {graph.width}'
    yield f'{{"format": {FORMAT}, "length": {graph.length}, "count": "{graph.count_text}", '
    yield f'{sizes}, "strings": ['
    for number, string in enumerate(strings):
        yield f"{',' if number else ''}\n  {json.dumps(string)}"
    yield "\n]}\n"


def _print(graph: "StringGraph", strings: Iterable[Any], *, whole: bool) -> None:
    print(f"length       {graph.length}\ncount        {graph.count_text}")
    print(f"graph        {graph_size(graph.vertex_count, graph.edge_count)}, width {graph.width}")
    if not whole and graph.length > 200:
        print("\n--list N or --sample N prints the strings")
        return
    print()
    for string in strings:
        print(spelled(string, len(string)))
    if not whole and graph.count > LISTED_BY_DEFAULT:
        print("… (--list N or --sample N prints more)")
