"""Errors that a user can act on. The command line prints them without a traceback."""

import importlib
from types import ModuleType


class MyoexoError(Exception):
    """Something failed while running."""

    exit_code = 1


class InputError(MyoexoError, ValueError):
    """A file, setting or argument is wrong. The message names the place and the remedy."""

    exit_code = 2


class DeviceError(MyoexoError):
    """A sensor or motor that was working has failed."""


def require(module: str, purpose: str, remedy: str) -> ModuleType:
    """Import an optional module, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f"{purpose} needs {module} ({error}). {remedy}") from error
