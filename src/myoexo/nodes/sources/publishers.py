"""Tell when two programs publish what one should."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from myoexo.devices.common.sensor import UnusableSamples

if TYPE_CHECKING:
    from myoexo.nodes.sources.listener import Heard

# Two publishers take turns, so messages that are in order for a moment prove nothing.
DOUBT_S = 0.5


class SolePublisher:
    """Each publisher counts its own messages, so a count that does not rise is another's.

    Counting the publishers would not do: one that was killed stays listed for some time.
    """

    def __init__(self, topic: str) -> None:
        self._topic, self._sequence, self._doubted_until = topic, -1, -math.inf

    def check(self, messages: Iterable[Heard]) -> None:
        """Takes them in the order in which they came."""
        now = time.monotonic()
        for heard in messages:
            if heard.sequence is not None:
                if heard.sequence <= self._sequence:
                    self._doubted_until = now + DOUBT_S
                self._sequence = heard.sequence
        if now < self._doubted_until:
            raise UnusableSamples(
                f"{self._topic} has a second or a new publisher: end one, or give it another topic"
            )
