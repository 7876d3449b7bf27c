"""What the commands show while they search, and once they have a result."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..solve.clock import Listener, Progress

_QUIET_SECONDS = 2.0


@contextmanager
def progress(asked: bool) -> Iterator[Listener]:
    """Give a solver's `progress`. Unasked, a long search keeps one line of a terminal current."""
    if asked or not sys.stderr.isatty():
        yield asked
        return
    width = 0

    def show(state: Progress) -> None:
        nonlocal width
        if state.seconds >= _QUIET_SECONDS:
            line = f"{state} (Ctrl-C stops)"
            width = max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':{width + 2}}\r", end="", file=sys.stderr, flush=True)


def deliver(
    text: str, data: dict[str, Any] | None, save: Callable[[], None] | None, *, interrupted: bool
) -> None:
    """Show a result, as JSON if there is `data`, before saving it, which may fail.

    After Ctrl-C nothing is saved, since a finished result may be in that file.
    """
    try:
        print(text if data is None else json.dumps(data, indent=2), flush=True)
    finally:  # a reader that leaves early, such as `head`, does not cost the file
        if save and not interrupted:
            save()
    if interrupted:
        raise KeyboardInterrupt
