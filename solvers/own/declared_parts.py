"""The names in a user's `rests_on`, as parts."""

import difflib
import re
import warnings
from collections.abc import Iterable

from seqopt.instances.core.parts import Part, names_of, with_foundations
from seqopt.instances.core.problem import PROBLEMS
from seqopt.runtime.arguments import listed_names
from seqopt.runtime.errors import SeqoptWarning
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.table import methods_of

LEAST_SIMILARITY = 0.8


def declared_parts(problem: str, names: Iterable[str]) -> tuple[Part, ...]:
    """The named parts and all that they are built on. A name that no method uses is the user's own.

    They apply to every instance and have no audit, since nothing is known of how the user's code
    calls them.
    """
    if not (names := listed_names(names)):
        return ()
    # Where problems use one name for different parts, it means that of the user's problem.
    methods = [method for owner in [problem, *PROBLEMS] for method in methods_of(owner)]
    known = {part.name: part for part in with_foundations(p for m in methods for p in m.rests_on)}
    built_in = [method for method in methods if not method.registered]
    declared = [known.get(name, Part(name)) for name in names]
    for part in declared:
        if not part.built_on and (meant := _likely_meant(part.name, built_in)):
            message = (
                f"rests_on has {part.name!r}, which is none of seqopt's parts, so it counts as "
                f"your own; did you mean {' and '.join(map(repr, meant))}?"
            )
            warnings.warn(message, SeqoptWarning, stacklevel=3)
    return tuple(Part(part.name) for part in with_foundations(declared))


def _likely_meant(name: str, methods: list[Method]) -> list[str]:
    """The parts of a method of this name, or a part of nearly this name; none for an exact one."""
    choosers = ("auto", "solver")  # they may run a user's methods too
    own = (part for method in methods if method.name not in choosers for part in method.rests_on)
    parts = names_of(with_foundations(own))
    if name in parts:
        return []
    words = _words(name)
    for method in methods:
        if _words(method.name) == words:
            return names_of(method.rests_on)
    by_words = {" ".join(_words(part)): part for part in parts}
    close = difflib.get_close_matches(" ".join(words), by_words, 1, LEAST_SIMILARITY)
    longer = [text for text in by_words if words and set(words) <= set(text.split())]
    return [by_words[text] for text in (close or longer)[:1]]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())
