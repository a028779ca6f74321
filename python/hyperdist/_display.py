"""What a person sees: progress and notes in a terminal or a notebook, and plots in a notebook."""

import html
import sys
import time
from typing import Any

_BAR_WIDTH = 30


class Plot(str):
    """The text of an SVG picture, which a notebook draws."""

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return f"<SVG plot of {len(self)} characters>"


class Text(str):
    """Lines that a prompt or a notebook shows as they are, without quotes."""

    def __repr__(self) -> str:
        return str(self)


class Bar:
    """Shows how far one call has come. The binding updates it only once the call has taken a noticeable time."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        # The stage and its total, and when it was first seen with how much done.
        self._stage = ("", 0)
        self._first_seen = (self._started, 0)
        self._output: Any = None
        self._width = 0

    def update(self, stage: str, done: int, total: int) -> None:
        """`total` is 0 where it is not known."""
        elapsed = f"{time.monotonic() - self._started:.0f} s{self._time_left(stage, done, total)}"
        share = min(done / total, 1.0) if total else None
        if _in_notebook():
            value = "" if share is None else f' value="{share:.3f}"'
            self._show({"text/html": f"{html.escape(stage)} <progress{value}></progress> {elapsed}"})
        elif _in_terminal():
            bar = "" if share is None else f"[{'=' * round(share * _BAR_WIDTH):{_BAR_WIDTH}}] {share:4.0%} "
            line = f"{stage:>12} {bar}{elapsed}"
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)

    def _time_left(self, stage: str, done: int, total: int) -> str:
        """What the rest of the stage will take, at its speed so far."""
        now = time.monotonic()
        if (stage, total) != self._stage or done < self._first_seen[1]:
            self._stage, self._first_seen = (stage, total), (now, done)
        since, done_then = self._first_seen
        if not done_then < done < total:
            return ""
        return f", {(now - since) * (total - done) / (done - done_then):.0f} s left"

    def clear(self) -> None:
        if self._output is not None:
            self._show({"text/html": ""})
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)

    def _show(self, content: dict[str, str]) -> None:
        from IPython.display import display

        if self._output is None:
            self._output = display(content, raw=True, display_id=True)
        else:
            self._output.update(content, raw=True)


def bar(quiet: bool) -> Bar | None:
    return None if quiet else Bar()


def note(message: str) -> None:
    """Tells a person how an answer was found. A script's output stays clean."""
    if _in_notebook():
        print(message)
    elif _in_terminal():
        print(message, file=sys.stderr)


def show(plot: Plot) -> None:
    if _in_notebook():
        from IPython.display import display

        display(plot)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _in_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False  # There is no standard error, or it is closed.
