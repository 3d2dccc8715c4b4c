"""Ctrl-C, and the other signals that ask a command to stop."""

import contextlib
import signal
from collections.abc import Iterator

_OTHER_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def treat_all_as_ctrl_c() -> None:
    """Being told to stop, or losing the terminal, then clears up as Ctrl-C does."""
    for stop in _OTHER_STOPS:
        if signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, signal.default_int_handler)


@contextlib.contextmanager
def ignored() -> Iterator[None]:
    """Let nothing cut this short. A process that is started here ignores them for good."""
    handlers = {
        stop: signal.signal(stop, signal.SIG_IGN) for stop in [signal.SIGINT, *_OTHER_STOPS]
    }
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
