"""The `hyperdist` command that the wheel installs."""

import signal
import sys

from . import _hyperdist


def main() -> int:
    """Runs the program, and returns its exit status."""
    # The program handles Ctrl-C itself. A SIGINT that the parent process ignores stays ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _hyperdist.main(["hyperdist", *sys.argv[1:]])
