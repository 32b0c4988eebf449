"""Where the package's config, description, launch and message files are."""

from functools import cache
from pathlib import Path

from myoexo.errors import MyoexoError


@cache
def share_dir() -> Path:
    """The checkout when running from one, else `share/myoexo` under the install prefix."""
    here = Path(__file__).resolve()
    candidates = [here.parents[2], *(parent / "share" / "myoexo" for parent in here.parents)]
    for candidate in candidates:
        if (candidate / "msg" / "SignalBlock.msg").is_file():
            return candidate
    raise MyoexoError(f"share/myoexo is missing above {here.parent}. Reinstall myoexo.")
