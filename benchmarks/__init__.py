"""Everything that docs/performance.md reports. They use the tests' rigs and signals."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "test"))
