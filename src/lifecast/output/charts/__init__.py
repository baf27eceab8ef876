"""Charts. Each takes an optional matplotlib Axes as `ax`, and returns the Axes that it drew on."""

from importlib import import_module
from typing import Any

# Each chart's module, which is imported when first used.
_HOMES: dict[str, str] = {}
__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lifecast.charts' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
