"""Optional dependencies."""

import importlib
import importlib.util
from types import ModuleType


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}, which comes with the extra "
            f"fraccoint_sm[{extra}]: in the project's folder, pip install "
            f'".[{extra}]".'
        ) from error
