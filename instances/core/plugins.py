"""Running a Python file that registers problems, methods, back ends, families or reductions."""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from os import PathLike
from pathlib import Path
from types import ModuleType

import cloudpickle

from seqopt.instances.core.registry import registering_as
from seqopt.instances.files.text import read_text
from seqopt.runtime.errors import InputError

MODULE_PREFIX = "seqopt_plugin_"


class BrokenPluginError(InputError):
    """A plugin raised an error while it was being loaded."""


def load_plugin(path: str | PathLike[str]) -> ModuleType:
    """Run a plugin file, as `--plugin` does, and return it as a module.

    It may import the modules beside it. If it fails, nothing that it registered stays.
    """
    try:
        source = read_text(path).text
    except InputError as error:
        raise InputError(f"plugin {path}: {error}") from None
    if (folder := str(Path(path).resolve().parent)) not in sys.path:
        sys.path.append(folder)
    return run_plugin(str(path), source)


def run_plugin(name: str, source: str) -> ModuleType:
    """Run the source as a module, whose name (a hash of it) marks all that it registers."""
    module = ModuleType(f"{MODULE_PREFIX}{hashlib.sha256(source.encode()).hexdigest()[:12]}")
    module.__file__ = name
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)  # workers could not import it
    with loading(name), registering_as(module.__name__):
        exec(compile(source, name, "exec"), vars(module))
    return module


@contextmanager
def loading(name: str) -> Iterator[None]:
    """Send what users' code prints to standard error, and name it in any error."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" (line {frame.lineno})" for frame in frames if frame.filename == name]
        message = f"plugin {name}: {type(error).__name__}: {error}{''.join(lines[-1:])}"
        raise BrokenPluginError(message) from error


def place_in_a_plugin(error: BaseException) -> str | None:
    """The last line of a plugin file that the error passed through, if there is one."""
    places = [
        f"plugin {frame.f_code.co_filename}, line {line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if str(frame.f_globals.get("__name__")).startswith(MODULE_PREFIX)
    ]
    return places[-1] if places else None
