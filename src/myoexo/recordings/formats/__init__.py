"""One reader for each file format: `read(path, hints, notes)` returns the file's columns."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from myoexo.errors import InputError, require


def library(module: str, purpose: str) -> ModuleType:
    return require(module, purpose, "Install it with `pip install 'myoexo[formats]'`.")


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Libraries raise nearly anything on bytes that are not a whole file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"it is damaged or truncated, or not {what} ({error}).") from error
