"""`--plugin`. The files are loaded before the command line is parsed, since they add flags."""

from inspect import Parameter
from pathlib import Path
from typing import Annotated

from seqopt.cli.options import option
from seqopt.cli.terminal import remark

FLAG = "--plugin"
Plugins = Annotated[
    list[Path] | None,
    option(
        FLAG,
        help="A Python file that registers problems, methods or back ends.",
        metavar="FILE.py",
        panel="Your own code",
    ),
]


PLUGINS = Parameter("plugins", Parameter.KEYWORD_ONLY, default=None, annotation=Plugins)


def load_plugins_in(arguments: list[str]) -> tuple[list[str], bool]:
    """The command line with only the plugins that loaded, and whether any other was broken."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    others, paths = _split(arguments[:end])
    working = [f"{FLAG}={path}" for path in paths if _loads(path)]
    return [*others, *working, *arguments[end:]], len(working) < len(paths)


def _split(arguments: list[str]) -> tuple[list[str], list[str]]:
    """The other arguments, and the plugins' paths."""
    others: list[str] = []
    paths = []
    unread = iter(arguments)
    for argument in unread:
        if others[-1:] in (["-s"], ["--string"]):  # a sequence may look like anything
            others.append(argument)
        elif argument.startswith(f"{FLAG}="):
            paths.append(argument.partition("=")[2])
        elif argument == FLAG and (path := next(unread, None)) is not None:
            paths.append(path)
        else:
            others.append(argument)
    return others, paths


def _loads(path: str) -> bool:
    from seqopt.instances.core.plugins import BrokenPluginError, load_plugin

    try:
        load_plugin(path)
    except BrokenPluginError as error:
        remark(f"error: {error}; going on without it")
        return False
    return True
