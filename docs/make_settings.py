"""Write settings.md from the declarations: `python docs/make_settings.py`."""

from collections.abc import Iterator
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from myoexo.rig.sections import SECTIONS
from myoexo.settings import Spec

INTRO = """# Settings

A rig file has a section for each node that it changes, and `pipeline` for training. An unknown key
is an error. A dotted key is written nested or as it stands; ⚡ marks those that can be changed
while the graph runs. A default of "auto" comes from the sample rate, the data or the device.

```yaml
/**:
  ros__parameters:
    model: wearer.model   # relative to the current folder
/**/pipeline:
  ros__parameters:
    filters: {names: [butterworth, mains], butterworth: {low_hz: 30.0}}
    envelope: {name: cufir}
/**/actuator:
  ros__parameters:
    limits: {max_speed: 1.5}
```

`docs/make_settings.py` writes this page from the code.
"""
HEADER = "| key | default | allowed | meaning |\n|---|---|---|---|"


def page() -> str:
    return "\n".join([INTRO, *(line for name in SECTIONS.names() for line in section(name))])


def section(name: str) -> Iterator[str]:
    methods: list[tuple[str, Any]] = []
    yield from (f"## {name}\n", HEADER, *rows(SECTIONS.load(name), "", methods), "")
    for key, registry in methods:
        # Methods that share their settings share a table.
        sharing: dict[type, list[str]] = {}
        for method in registry.names():
            sharing.setdefault(registry.load(method).Settings, []).append(method)
        for settings, names in sharing.items():
            if fields(settings):
                title = f"### {name}.{key}: {', '.join(names)}\n"
                yield from (title, HEADER, *rows(settings, "", methods), "")


def rows(cls: Any, prefix: str, methods: list[tuple[str, Any]]) -> Iterator[str]:
    for entry in fields(cls):
        key, meta, default = prefix + entry.name, entry.metadata, entry.default
        if "group" in meta:
            yield from rows(meta["group"], f"{key}.", methods)
            continue
        spec = meta["spec"]
        if default is MISSING:
            methods.append((key, meta["registry"]))
            chosen = entry.default_factory()
            is_chain = isinstance(chosen, tuple)
            default = tuple(link.name for link in chosen) if is_chain else chosen.name
            key += ".names" if is_chain else ".name"
            spec = Spec(spec.meaning, choices=tuple(meta["registry"].names()))
        meaning = spec.meaning.replace("|", "\\|")
        yield f"| `{key}`{' ⚡' * spec.live} | {text(default)} | {allowed(spec)} | {meaning} |"


def allowed(spec: Spec) -> str:
    bounded = spec.low is not None or spec.high is not None
    bounds = f"{text(spec.low, '')} … {text(spec.high, '')}" if bounded else ""
    return f"{text(spec.choices) or bounds} {spec.unit}".strip()


def text(value: Any, unset: str = "auto") -> str:
    if isinstance(value, tuple):
        return ", ".join(map(text, value))
    if isinstance(value, float):
        return f"{value:g}"
    return unset if value is None else str(value).lower() if isinstance(value, bool) else str(value)


if __name__ == "__main__":
    Path(__file__).with_name("settings.md").write_text(page(), encoding="utf-8")
