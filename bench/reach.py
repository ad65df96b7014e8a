"""The part of a suite's plugins that a method can reach, so that an edit reruns no more than that.

The files are cut into their top-level statements. One that only defines a name, or registers a
method, counts if a statement that counts mentions that name. All others always count. So do all
definitions of a name, wherever it is unclear which is meant. Comments and layout never count.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from seqopt.instances.core.siblings import SourceFile
from seqopt.runtime.references import names_in

# The position of the name among the arguments of each.
REGISTRATIONS = {
    "register_solver": 1,
    "register_formulation": 1,
    "register_recurrence": 1,
    "register_command": 1,
    "register_family": 1,
    "register_backend": 0,
}
# With these, code can reach what it does not name.
INDIRECT = {
    *("globals", "locals", "vars", "getattr", "eval", "exec", "__dict__", "__globals__"),
    *("attrgetter", "methodcaller", "getmembers", "import_module", "__import__", "modules"),
}
RUNS_ANY_METHOD = {"solve", "check"}  # of seqopt's functions
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
MAIN_GUARD = "__name__ == '__main__'"


class Statement(NamedTuple):
    """A top-level statement. If it neither `defines` nor `registers`, it always counts."""

    file: SourceFile
    code: str
    defines: frozenset[str] = frozenset()
    registers: str | None = None
    names: frozenset[str] = frozenset()
    texts: frozenset[str] = frozenset()  # its string constants, which may be names too
    reaches_all: bool = True

    def mentions(self, other: "Statement") -> bool:
        is_visible = other.file is self.file or bool(other.file.module)
        is_named = is_visible and not other.defines.isdisjoint(self.names | self.texts)
        return self.reaches_all or is_named or other.registers in self.texts


@lru_cache(maxsize=256)
def reach_digest(files: tuple[SourceFile, ...], methods: frozenset[str]) -> str:
    """A hash of the code that these registered methods and back ends can reach."""
    statements = _statements(files)
    waiting = [s for s in statements if s.registers in methods or not (s.defines or s.registers)]
    reached = set(map(id, waiting))
    while waiting:
        statement = waiting.pop()
        found = [s for s in statements if id(s) not in reached and statement.mentions(s)]
        reached.update(map(id, found))
        waiting += found
    code = [(s.file.module, s.code) for s in statements if id(s) in reached]
    return hashlib.sha256(repr(code).encode()).hexdigest()[:32]


@lru_cache(maxsize=4)
def _statements(files: tuple[SourceFile, ...]) -> list[Statement]:
    nodes, unreadable = [], []
    for file in files:
        try:
            compile(file.text, file.name, "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            unreadable.append(Statement(file, file.text))
        else:
            nodes += [(file, node) for node in _top_level(ast.parse(file.text))]
    siblings = {file.module.partition(".")[0] for file in files}
    own = {name for _, node in nodes if not _is_library(node, siblings) for name in _bound(node)}
    aliases = _parts((node for _, node in nodes), ast.alias)
    ours = {"seqopt", *(alias.asname for alias in aliases if alias.name == "seqopt")}
    return [_statement(file, node, own, ours) for file, node in nodes] + unreadable


def _top_level(tree: ast.Module) -> Iterator[ast.stmt]:
    """The statements that run on loading, without docstrings, and with one name to an import."""
    for part in ast.walk(tree):
        if isinstance(part, DEFINITIONS) and ast.get_docstring(part) is not None:
            part.body = part.body[1:] or [ast.Pass()]
    for node in tree.body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == MAIN_GUARD:
            yield from node.orelse
        elif isinstance(node, ast.Import):
            yield from (ast.Import([alias]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (ast.ImportFrom(node.module, [alias], node.level) for alias in node.names)
        elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
            yield node


def _statement(file: SourceFile, node: ast.stmt, own: set[str], ours: set[str]) -> Statement:
    """`own` has the names that the user's files bind, and `ours` those that seqopt goes by."""
    code = ast.unparse(ast.fix_missing_locations(node))
    # The compiler knows which names are local.
    names = frozenset(names_in(compile(code, file.name, "exec", dont_inherit=True)))
    constants = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
    texts = frozenset(word for c in constants if isinstance(c, str) for word in c.split("@"))
    return Statement(
        file,
        code,
        defines=frozenset(_bound(node) if _only_defines(node, own) else ()),
        registers=_registered_name(node),
        names=names,
        texts=texts,
        reaches_all=bool(names & INDIRECT) or _runs_any_method(node, ours),
    )


def _bound(node: ast.stmt) -> list[str]:
    """The names that a statement binds outside any function or class."""
    if isinstance(node, DEFINITIONS):
        return [node.name]
    if isinstance(node, ast.Import | ast.ImportFrom):
        return [alias.asname or alias.name.partition(".")[0] for alias in node.names]
    inner = (part for part in ast.walk(node) if part is not node)
    return [
        part.id if isinstance(part, ast.Name) else part.name
        for part in inner
        if isinstance(part, DEFINITIONS)
        or (isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store))
    ]


def _is_library(node: ast.stmt, siblings: set[str]) -> bool:
    """Whether the statement imports something that is not the user's own."""
    if isinstance(node, ast.ImportFrom):
        return not node.level and str(node.module).partition(".")[0] not in siblings
    return isinstance(node, ast.Import) and node.names[0].name.partition(".")[0] not in siblings


def _only_defines(node: ast.stmt, own: set[str]) -> bool:
    """Whether running the statement changes nothing but the names that it binds."""
    if isinstance(node, ast.ImportFrom):
        return node.module != "__future__" and node.names[0].name != "*"
    if isinstance(node, ast.Assign | ast.AnnAssign):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        has_effects = _parts([node], ast.Call) or _parts(targets, ast.Attribute, ast.Subscript)
        return not has_effects
    if isinstance(node, ast.ClassDef):
        header = [*node.decorator_list, *node.bases, *node.keywords]
        inner = (s for s in node.body if not isinstance(s, ast.Pass))
        return not _names_any(header, own) and all(_only_defines(s, own) for s in inner)
    if isinstance(node, ast.FunctionDef):
        return not _names_any([*node.decorator_list, *_parts([node.args], ast.Call)], own)
    return isinstance(node, ast.Import)


def _names_any(nodes: Iterable[ast.AST], names: set[str]) -> bool:
    return any(part.id in names for part in _parts(nodes, ast.Name))


def _parts(nodes: Iterable[ast.AST], *kinds: type) -> list[Any]:
    return [part for node in nodes for part in ast.walk(node) if isinstance(part, kinds)]


def _registered_name(node: ast.stmt) -> str | None:
    """The name that a statement such as `register_solver("lcs", "mine", mine)` registers."""
    if not (isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call)):
        return None
    if (position := REGISTRATIONS.get(ast.unparse(call.func).rpartition(".")[2])) is None:
        return None
    given = [*call.args[position:], *(k.value for k in call.keywords if k.arg == "name")]
    is_plain = given and isinstance(given[0], ast.Constant) and not _parts(call.args, ast.Starred)
    return str(ast.literal_eval(given[0])) if is_plain else None


def _runs_any_method(node: ast.stmt, ours: set[str]) -> bool:
    """Whether it names a function of seqopt's that may choose among the registered methods."""
    imports = (part for part in _parts([node], ast.ImportFrom) if part.module == "seqopt")
    names = {alias.name for part in imports for alias in part.names}
    attributes = _parts([node], ast.Attribute)
    names |= {part.attr for part in attributes if ast.unparse(part.value) in ours}
    return bool(names & RUNS_ANY_METHOD)
