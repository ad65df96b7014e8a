"""seqopt: sequence optimisation by solver and by DP, each checked against the other.

>>> import seqopt
>>> result = seqopt.solve(seqopt.LCS(["ABAC", "BACA"]))
>>> result.status, result.objective, result.solution.subsequence
('optimal', 3, 'BAC')

The names in `__all__` are the public interface; submodules are not.
"""

from typing import TYPE_CHECKING, Any

from seqopt.instances.core import registry as _registry


def _register_built_in() -> None:
    from seqopt.built_in import register

    register()


_registry.on_first_use(_register_built_in)

if TYPE_CHECKING:
    from seqopt.api import *  # noqa: F403
else:
    # Loaded on first use: the command line and the workers start faster without numba.
    def __getattr__(name: str) -> Any:
        from importlib import import_module, metadata, util

        if name == "__version__":
            return metadata.version("seqopt")
        is_private = name.startswith("_") and name != "__all__"
        if not is_private and not (name.isidentifier() and util.find_spec(f"seqopt.{name}")):
            api = import_module("seqopt.api")
            globals().update({key: getattr(api, key) for key in [*api.__all__, "__all__"]})
        if name not in globals():
            raise AttributeError(f"module 'seqopt' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
