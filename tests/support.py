"""What several test modules share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def with_smoke(values, chosen):
    """A test's parameters, of which `make test-smoke` runs the chosen one."""
    assert chosen in values, f"{chosen} is gone: choose another for the smoke test"
    return [pytest.param(one, marks=[pytest.mark.smoke] * (one == chosen)) for one in values]


def require(condition, reason):
    """Skip on a user's machine, but fail in CI, where a skip would hide a missing install."""
    if condition:
        return
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason)
    pytest.skip(reason)
