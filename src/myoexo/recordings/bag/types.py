"""Message definitions for bags."""

from __future__ import annotations

from functools import cache
from typing import Any

from rosbags.interfaces import MessageDefinitionFormat
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from myoexo.resources import share_dir


@cache
def known_types() -> Any:
    """Jazzy's standard messages, and ours."""
    store = get_typestore(Stores.ROS2_JAZZY)
    for path in (share_dir() / "msg").glob("*.msg"):
        store.register(get_types_from_msg(path.read_text("utf-8"), f"myoexo/msg/{path.stem}"))
    return store


def types_of(connection: Any) -> Any | None:
    """The types that a connection's definition gives, or the known ones if it has none."""
    form, text = connection.msgdef
    if form == MessageDefinitionFormat.NONE or not text.strip():
        return known_types() if connection.msgtype in known_types().fielddefs else None
    return _parsed(connection.msgtype, form == MessageDefinitionFormat.MSG, text)


@cache
def _parsed(name: str, is_msg: bool, text: str) -> Any:
    found = {}
    if is_msg:
        found = get_types_from_msg(text, name)
    else:
        for part in filter(str.strip, text.split("=" * 80 + "\n")):
            found |= get_types_from_idl(
                part.partition("\n")[2] if part.startswith("IDL: ") else part
            )
    store = get_typestore(Stores.EMPTY)
    store.register({key: value for key, value in found.items() if key not in store.fielddefs})
    return store
