"""The decorator for hot loops. Importing this module loads numba, so import it late."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from diogenes.common.sources import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first call, keep the machine code on disk, and release the GIL."""
    # numba watches only the function's own file, but it names the cache after the function.
    function.__qualname__ += f"_{fingerprint(Path(function.__code__.co_filename))}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # there is nowhere to write the cache
        return cast(Function, numba.njit(nogil=True)(function))


class _Announcer(event.Listener):
    """Tells the user once why the first run is slow. A cache hit raises no event."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("diogenes.")
        if ours and not self.announced:
            self.announced = True
            logging.getLogger(__name__).warning(
                "compiling the inner loops for this machine; later runs reuse them"
            )

    def on_end(self, ended: event.Event) -> None:
        """Required by the listener interface."""


event.register("numba:compile", _Announcer())
