"""Running a Python file that registers problems, methods, back ends, families or reductions."""

import hashlib
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from os import PathLike
from pathlib import Path
from types import ModuleType

import cloudpickle

from seqopt.instances.core import siblings
from seqopt.instances.core.registry import registering_as
from seqopt.instances.core.siblings import SourceFile
from seqopt.instances.files.text import read_text
from seqopt.runtime.errors import InputError
from seqopt.runtime.users_kernels import PLUGIN_DIGEST

MODULE_PREFIX = "seqopt_plugin_"

_loaded: set[str] = set()  # the paths of the plugins that have run


class BrokenPluginError(InputError):
    """A plugin raised an error while it was being loaded."""


def load_plugin(path: str | PathLike[str]) -> ModuleType:
    """Run a plugin file, as `--plugin` does, and return it as a module.

    It may import the modules beside it. If it fails, nothing that it registered stays.
    """
    files = read_plugins({str(path): Path(path)})
    # Another plugin may share a sibling, which then must not define its classes a second time.
    return run_plugins(files, afresh=files[0].path in _loaded)[0]


def read_plugins(places: Mapping[str, Path]) -> tuple[SourceFile, ...]:
    """The plugins at these places, by name, followed by the siblings that they import."""
    plugins = []
    for name, place in places.items():
        try:
            plugins.append(SourceFile(name, read_text(place).text, str(place.resolve())))
        except InputError as error:
            raise InputError(f"plugin {name}: {error}") from None
    return (*plugins, *siblings.imported_by(plugins))


def run_plugins(files: Sequence[SourceFile], *, afresh: bool = True) -> list[ModuleType]:
    """Run the plugins among these files, from their text. `afresh` runs their siblings again too.

    A module's name, a hash of its text, marks all that it registers.
    """
    digest = _hash(repr([(file.module, file.text) for file in files]))
    siblings.offer([file for file in files if file.module], digest, afresh=afresh)
    return [_run(file, digest) for file in files if not file.module]


def author_name(plugin: SourceFile) -> str:
    """The name under which a plugin is an author in the registries."""
    return f"{MODULE_PREFIX}{_hash(plugin.text)}"


def _run(plugin: SourceFile, digest: str) -> ModuleType:
    module = ModuleType(author_name(plugin))
    module.__file__ = plugin.path or plugin.name
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)  # workers could not import it
    if plugin.path and (folder := str(Path(plugin.path).parent)) not in sys.path:
        sys.path.append(folder)  # for compiled modules, and for imports by a computed name
    _loaded.add(plugin.path)
    with loading(plugin.name), registering_as(module.__name__):
        siblings.execute(plugin, digest, module)
    return module


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@contextmanager
def loading(name: str) -> Iterator[None]:
    """Send what users' code prints to standard error, and name it in any error."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        place = _last_place(error)
        where = f" ({place.removeprefix(f'{Path(name).name}, ')})" if place else ""
        raise BrokenPluginError(f"plugin {name}: {type(error).__name__}: {error}{where}") from error


def place_in_a_plugin(error: BaseException) -> str | None:
    """The last line of a plugin or its siblings that the error passed through, if there is one."""
    place = _last_place(error)
    return place and f"plugin {place}"


def _last_place(error: BaseException) -> str | None:
    places = [
        f"{Path(frame.f_code.co_filename).name}, line {line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if PLUGIN_DIGEST in frame.f_globals
    ]
    return places[-1] if places else None
