"""The `regtwin_board` fixture. pytest finds this module by itself."""

import warnings
from collections.abc import Iterator

import pytest

from . import Board


@pytest.fixture
def regtwin_board() -> Iterator[Board]:
    """An empty regtwin.Board. A finding that the test has not allowed is an error.

    A planned bus fault that never struck is a warning.
    """
    board = Board()
    yield board
    # pytest shows this only if the test has failed.
    print(board.log(), end="")
    for fault in board.faults_planned():
        message = f"a planned bus fault never struck: {fault}"
        warnings.warn(message, pytest.PytestWarning, stacklevel=1)
    if findings := board.findings():
        lines = [
            f"{f}\n  to allow it: regtwin_board.allow({f.name!r})" for f in findings
        ]
        pytest.fail("\n".join(["the board has findings:", *lines]), pytrace=False)
