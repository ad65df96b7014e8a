"""The `seqopt` command: finding the subcommand, and errors as exit codes."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated, Any

import typer

from seqopt.cli import generate
from seqopt.cli.commands import COMMANDS
from seqopt.cli.help import PlainCommand, PlainGroup
from seqopt.cli.option_groups import flattened
from seqopt.cli.plugins import PLUGINS, load_plugins_in
from seqopt.runtime.errors import InputError, SeqoptError, SeqoptWarning

BROKEN_PIPE = 141  # as a shell reports SIGPIPE


def _app_for(arguments: list[str]) -> typer.Typer:
    """The Typer app. Only the called command gets its options, which are slow to derive."""
    app = typer.Typer(cls=PlainGroup, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_root)
    if "_SEQOPT_COMPLETE" in os.environ:  # the shell asks, and has the line in a variable
        line = os.environ.get("COMP_WORDS") or os.environ.get("_TYPER_COMPLETE_ARGS", "")
        arguments = line.split()[1:]
    called = next((argument for argument in arguments if not argument.startswith("-")), None)
    for name, (command, use, example) in COMMANDS.items():
        if name == called:
            settings = generate.SETTINGS if command is generate.generate else {}
            declare = app.command(name, cls=PlainCommand, epilog=f"Example: {example}", **settings)
            declare(flattened(command, PLUGINS))
        else:
            app.command(name, help=command.__doc__, rich_help_panel=use)(lambda: None)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"seqopt {version('seqopt')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Solve sequence problems by DP and by MIP/CP-SAT, and check one against the other.

    Try: seqopt check lcs -s ABAC -s BACA

    Each command's --help has an example.
    """


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main() -> None:
    # Importing numba makes many lasting objects; scanning them would be a quarter of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    run(sys.argv[1:])


def _run_with_plugins(arguments: list[str]) -> None:
    """Load the plugins and run the command. A broken plugin turns a success into exit code 2."""
    arguments, has_broken = load_plugins_in(arguments)
    try:
        _app_for(arguments)(arguments, prog_name="seqopt")
    except SystemExit as stop:
        if has_broken and not stop.code:
            sys.exit(InputError.exit_code)
        raise
    except (SeqoptError, MemoryError):
        raise
    except Exception as error:
        from seqopt.instances.core.plugins import place_in_a_plugin

        if place := place_in_a_plugin(error):
            raise InputError(f"{place}: {type(error).__name__}: {error}") from None
        raise


def run(arguments: list[str]) -> None:
    """Run a command line, and end with SystemExit."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", SeqoptWarning)
            warnings.showwarning = _show_warning
            _run_with_plugins(arguments)
    except SeqoptError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
    except SystemExit as stop:
        # Typer and Rich exit 1 when the reader of a pipe has gone, but 1 means a contradiction.
        if isinstance(stop.__context__, BrokenPipeError):
            sys.exit(BROKEN_PIPE)
        raise
    except MemoryError:
        print("error: out of memory; the input is too large for this machine", file=sys.stderr)
        sys.exit(2)
