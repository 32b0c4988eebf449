"""Measure, and print Markdown tables. All the parts take two hours, half of it for `soak`."""

import argparse
import importlib
import logging
import os
from collections.abc import Iterator

from benchmarks import PARTS, manual
from benchmarks.machine import NoDataError, hardware
from benchmarks.table import Result, markdown
from myoexo.errors import InputError
from myoexo.rig.discovery import configure_dds


def measure(part: str) -> list[Result]:
    module, results = importlib.import_module(f"benchmarks.{part}"), []

    def kept() -> Iterator[Result]:
        for result in module.results():
            results.append(result)
            yield result

    print(f"## {module.TITLE}\n", flush=True)
    for line in markdown(kept(), lambda plot: plot.text):
        print(line, flush=True)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", metavar="PART", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--write", action="store_true", help="put the results in docs/ too")
    asked = parser.parse_args()
    parts = asked.parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    try:
        for part in parts if asked.write else ():
            manual.place_of(part)  # Before an hour's work, not after it.
    except InputError as error:
        parser.error(str(error))
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    configure_dds(os.environ)
    logging.getLogger("myoexo").setLevel(logging.ERROR)
    print(hardware(), end="\n\n")
    for part in parts:
        try:
            results = measure(part)
        except NoDataError as error:
            print(f"Skipped: {error}.\n")
            continue
        if asked.write:
            manual.write(part, results)


if __name__ == "__main__":
    main()
