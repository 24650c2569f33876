"""These tests use the installed wheel: run them with `make test-python`."""

pytest_plugins = ["pytester"]
