"""Ablations of NL-SHADE-RSP-MID on the CEC 2022 benchmark."""

from importlib import import_module
from typing import Any

__version__ = "0.3.0"

# Loaded on first use: every cluster job imports this package, and most need none of these.
_PUBLIC = {
    "cec2022": "shadelab.api.problem",
    "problem": "shadelab.api.problem",
    "load": "shadelab.api.loading",
    "minimize": "shadelab.api.optimize",
    "Optimizer": "shadelab.api.ask_tell",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name in _PUBLIC:
        return getattr(import_module(_PUBLIC[name]), name)
    raise AttributeError(f"module 'shadelab' has no attribute {name!r}")
