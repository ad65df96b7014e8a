"""A plugin's siblings: the user's own modules that it imports, such as those beside it.

They are read once, with the plugin, and imported from that text. So every process runs the same
code, on a machine without the files too, and whatever is edited meanwhile.
"""

import ast
import importlib
import linecache
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import decode_source, resolve_name, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from seqopt.runtime.errors import InputError, SeqoptWarning
from seqopt.runtime.references import is_installed
from seqopt.runtime.users_kernels import adopt

PACKAGE_FILE = "__init__.py"


class SourceFile(NamedTuple):
    """A plugin or, if it has a `module` name, a sibling. `path` is where it was read."""

    name: str
    text: str
    path: str = ""
    module: str = ""


class Sibling(NamedTuple):
    """A sibling that can be imported, with the hash of all the files that it came with."""

    file: SourceFile
    digest: str


_offered: dict[str, Sibling] = {}
_from_parent: dict[str, Sibling] = {}


def imported_by(plugins: Iterable[SourceFile]) -> list[SourceFile]:
    """The siblings that these plugins import, anywhere in their text and through one another."""
    importlib.invalidate_caches()
    found: dict[str, SourceFile] = {}
    for plugin in plugins:
        for file in _siblings_of(plugin):
            if (other := found.setdefault(file.module, file)).text != file.text:
                raise InputError(f"{other.path} and {file.path} have one module name; rename one")
    return list(found.values())


def _imports_in(tree: ast.AST, file: SourceFile) -> Iterator[str]:
    """The full name of each module that may be imported, after those of its packages."""
    is_package = Path(file.path).name == PACKAGE_FILE
    package = file.module if is_package else file.module.rpartition(".")[0]
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                base = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{base}.{alias.name}" for alias in node.names]
        for parts in (name.split(".") for name in names):
            yield from (".".join(parts[:count]) for count in range(1, len(parts) + 1))


def _siblings_of(plugin: SourceFile) -> list[SourceFile]:
    found: dict[str, SourceFile] = {}
    waiting = [plugin]
    while waiting:
        file = waiting.pop()
        with suppress(SyntaxError, ValueError):  # running the file will report it
            for name in dict.fromkeys(_imports_in(ast.parse(file.text), file)):
                if name not in found and (sibling := _find(name, plugin, found)):
                    found[name] = sibling
                    waiting.append(sibling)
    return list(found.values())


def _find(name: str, plugin: SourceFile, found: dict[str, SourceFile]) -> SourceFile | None:
    package, _, last = name.rpartition(".")
    if not package:
        spec = _find_top_level(name, plugin)
    elif package in found and (path := Path(found[package].path)).name == PACKAGE_FILE:
        spec = PathFinder.find_spec(last, [str(path.parent)])
    else:
        return None
    if spec is None:
        return None
    if spec.origin is None:  # a folder without the package's file
        path = Path(next(iter(spec.submodule_search_locations or ())), PACKAGE_FILE).absolute()
        return SourceFile(path.name, "", str(path), name)
    with suppress(OSError, SyntaxError, ValueError):  # Python's own import will report it
        if (path := Path(spec.origin).absolute()).suffix == ".py":
            return SourceFile(path.name, decode_source(path.read_bytes()), str(path), name)
    return None


def _find_top_level(name: str, plugin: SourceFile) -> ModuleSpec | None:
    """The module beside the plugin or in another folder of the user's, unless one is installed."""
    folder = Path(plugin.path).parent
    libraries = [entry for entry in sys.path if entry != str(folder) and _holds_libraries(entry)]
    library = PathFinder.find_spec(name, libraries)
    if (
        name in ("seqopt", "__main__")
        or name in sys.stdlib_module_names
        or (library and library.origin)
    ):
        if (hidden := folder / f"{name}.py").is_file() and hidden != Path(plugin.path):
            message = f"`import {name}` means the installed module; to import {hidden}, rename it"
            warnings.warn(message, SeqoptWarning, stacklevel=1)
        return None
    own = [entry for entry in sys.path if entry not in libraries]
    spec = PathFinder.find_spec(name, [str(folder), *own])
    return None if library and spec and spec.origin is None else spec


def _holds_libraries(folder: str) -> bool:
    """Whether packages are installed in the folder, as `pip install --target` can do anywhere."""
    return is_installed(folder) or any(Path(folder).glob("*.dist-info"))


def offered() -> dict[str, Sibling]:
    return dict(_offered)


def offer(files: list[SourceFile], digest: str, *, afresh: bool) -> None:
    """Let these siblings be imported. If one has changed, or with `afresh`, all will run again."""
    known = (file for file in files if file.module in _offered)
    if afresh or any(_offered[file.module].file != file for file in known):
        for file in files:
            sys.modules.pop(file.module, None)
    _offered.update({file.module: Sibling(file, digest) for file in files})
    if files and _Importer not in sys.meta_path:
        sys.meta_path.insert(0, _Importer)


def take_over(modules: dict[str, Sibling]) -> None:
    """In a worker: offer the siblings of its parent, unless they are those of the last job."""
    if modules != _from_parent:
        _from_parent.clear()
        _from_parent.update(modules)
        for sibling in modules.values():
            offer([sibling.file], sibling.digest, afresh=True)


def execute(file: SourceFile, digest: str, module: ModuleType) -> None:
    """Run the file's text as this module."""
    path = file.path or file.name
    # Tracebacks and `inspect` then show the text that runs, not what the file holds by now.
    linecache.cache[path] = len(file.text), None, file.text.splitlines(keepends=True), path
    adopt(module, file.text, digest)
    exec(compile(file.text, path, "exec", dont_inherit=True), vars(module))


class _Importer(Loader):
    """Python's finder and loader for the siblings on offer."""

    @classmethod
    def find_spec(cls, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in _offered or target is not None:  # `importlib.reload` wants the file
            return None
        place = Path(_offered[name].file.path)
        folders = [str(place.parent)] if place.name == PACKAGE_FILE else None
        return spec_from_file_location(
            name, place, loader=cls(), submodule_search_locations=folders
        )

    def exec_module(self, module: ModuleType) -> None:
        execute(*_offered[module.__name__], module)
