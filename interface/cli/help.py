"""Help pages without Python's type names."""

from typing import Any

from typer.core import TyperCommand, TyperGroup


def _without_type_names(parameters: list[Any], context: Any) -> list[Any]:
    """The parameters, changed to show VALUE, PATH or nothing in place of a type."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", True):
            parameter.display_type_rich = lambda ctx: None
        elif parameter.metavar is None and hasattr(parameter, "display_type_rich"):
            is_path = "path" in str(parameter.display_type_rich(ctx=context))
            parameter.metavar = "PATH" if is_path else "VALUE"
    return parameters


class PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_type_names(super().get_params(ctx), ctx)


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_type_names(super().get_params(ctx), ctx)
