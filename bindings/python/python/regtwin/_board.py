"""A board, and the ways in which a driver reaches it."""

import os
import subprocess
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from . import _native
from ._busio import I2C
from ._smbus import SMBus

# At this speed, the board's clock lasts five hours.
_TOP_SPEED = 1e6


class Board(_native.Board):
    """Any number of chips on one bus and one clock. Any thread may use it.

    Time is virtual: it passes only when the test says so.
    """

    def smbus(self, bus: int | str | None = None, force: bool = False) -> SMBus:
        """An open bus with the methods and errors of `smbus2.SMBus`.

        It takes the arguments of that class, so that it can be patched in for it.
        """
        return SMBus(self, force)

    def i2c(self, scl: object = None, sda: object = None, **options: object) -> I2C:
        """A bus with the methods and errors of CircuitPython's `busio.I2C`.

        It takes the arguments of that class, and ignores them.
        """
        return I2C(self)

    @contextmanager
    def i2c_dev(self, bus: int = 1, *, speed: float = 0) -> Iterator[dict[str, str]]:
        """Shows the board at /dev/i2c-N to the processes started with the `env` given.

        Meanwhile time also passes, `speed` times as fast as the wall clock.
        It needs Linux with glibc.
        """
        with self._serving(bus, speed) as variables:
            yield {**os.environ, **variables}

    def exec(
        self,
        args: str | Sequence[str | os.PathLike[str]],
        *,
        bus: int = 1,
        speed: float = 1,
        env: Mapping[str, str] | None = None,
        **options: Any,
    ) -> "subprocess.CompletedProcess[Any]":
        """`subprocess.run` for a program that finds the board at /dev/i2c-N.

        Meanwhile time passes `speed` times as fast as the wall clock.
        """
        with self._serving(bus, speed) as variables:
            program = args if isinstance(args, str) else args[0]
            for warning in _native.Node.warnings(bus, os.fspath(program)):
                warnings.warn(warning, RuntimeWarning, stacklevel=2)
            env = {**(os.environ if env is None else env), **variables}
            check = options.pop("check", False)
            return subprocess.run(args, env=env, check=check, **options)

    @contextmanager
    def _serving(self, bus: int, speed: float) -> Iterator[dict[str, str]]:
        if not 0 <= bus <= 0xF_FFFF:
            raise ValueError(f"there can be no /dev/i2c-{bus}")
        if not 0 <= speed <= _TOP_SPEED:
            raise ValueError(f"give a speed from 0 to {_TOP_SPEED:.0f}")
        node = _native.Node(self, bus)
        served: Future[None] = Future()

        def serve() -> None:
            try:
                node.serve(speed)
            except BaseException as error:  # noqa: BLE001 - the caller raises it
                served.set_exception(error)
            else:
                served.set_result(None)

        threading.Thread(target=serve, name=f"regtwin i2c-{bus}", daemon=True).start()
        try:
            yield node.environment()
        finally:
            node.stop()
            served.result()
            # This raises what a behaviour has raised in that thread.
            self.wait(0)
