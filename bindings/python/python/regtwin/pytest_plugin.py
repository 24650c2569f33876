"""The `regtwin_board` fixture. pytest finds this module by itself."""

from collections.abc import Iterator

import pytest

from . import Board


@pytest.fixture
def regtwin_board() -> Iterator[Board]:
    """An empty regtwin.Board. A finding that the test has not allowed is an error."""
    board = Board()
    yield board
    # pytest shows this only if the test has failed.
    print(board.log(), end="")
    if findings := board.findings():
        lines = [
            f"{f}\n  to allow it: regtwin_board.allow({f.name!r})" for f in findings
        ]
        pytest.fail("\n".join(["the board has findings:", *lines]), pytrace=False)
