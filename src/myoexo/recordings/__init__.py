"""Every recording goes through `open_recording`, which tells the format from the content."""

from myoexo.recordings.columns import Hints
from myoexo.recordings.detect import open_recording

__all__ = ["Hints", "open_recording"]
