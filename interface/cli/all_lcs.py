"""`seqopt all-lcs`."""

import json
import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.terminal import working
from seqopt.instances.errors import InputError, TooLargeError

if TYPE_CHECKING:
    from seqopt.instances.graphs.string_graph import StringGraph

LISTED_BY_DEFAULT = 10


@with_groups
def all_lcs(
    reading: shared.Reading,
    files: shared.SequenceFiles = None,
    listed: Annotated[
        int | None, option("--list", help="List the first N; by default 10.", metavar="N")
    ] = None,
    sample: Annotated[
        int | None, option(help="Draw N uniformly, with replacement.", metavar="N")
    ] = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    as_json: shared.Json = False,
    plot: Annotated[Path | None, option(help="Draw the graph: .png, .svg or .pdf.")] = None,
) -> None:
    """Count, list or sample all distinct longest common subsequences."""
    from seqopt import api
    from seqopt.instances.files.pictures import picture_format

    if listed is not None and sample is not None:
        raise InputError("give --list or --sample, not both")
    if min(listed or 0, sample or 0) < 0:
        raise InputError("--list and --sample take a number from 0 up")
    if plot:
        picture_format(plot)
    instance = reading.sequences(files)
    try:
        with working():
            graph = api.all_lcs(instance, max_size=max_size)
    except TooLargeError as error:
        raise TooLargeError(f"all-lcs {error} ({instance.summary()})") from None
    strings: Iterable[Any] = islice(graph, LISTED_BY_DEFAULT if listed is None else listed)
    if sample is not None:
        strings = graph.sample(sample, seed=seed)
    if as_json:
        _stream_json(graph, strings)
    else:
        _print(graph, strings, whole=listed is not None or sample is not None)
    if plot:
        api.plot_graph(graph, plot)


def _stream_json(graph: "StringGraph", strings: Iterable[Any]) -> None:
    sizes = f'"vertices": {graph.vertex_count}, "edges": {graph.edge_count}, "width": {graph.width}'
    sys.stdout.write(
        f'{{"length": {graph.length}, "count": "{graph.count_text}", {sizes}, "strings": ['
    )
    for number, string in enumerate(strings):
        sys.stdout.write(f"{',' if number else ''}\n  {json.dumps(string)}")
    print("\n]}")


def _print(graph: "StringGraph", strings: Iterable[Any], *, whole: bool) -> None:
    from seqopt.views.symbols import spelled

    print(f"length  {graph.length}\ncount   {graph.count_text}")
    print(
        f"graph   {graph.vertex_count:,} vertices, {graph.edge_count:,} edges, width {graph.width}"
    )
    if not whole and graph.length > 200:
        print("\n--list N or --sample N prints the strings")
        return
    print()
    for string in strings:
        print(spelled(string, len(string)))
    if not whole and graph.count > LISTED_BY_DEFAULT:
        print("… (--list N or --sample N prints more)")
