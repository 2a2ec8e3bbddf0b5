"""What packaging/platforms has built."""

import os
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent.parent / "python"))


@pytest.fixture(scope="session")
def built():
    return Path(os.environ["BATTEN_PLATFORMS"])


@pytest.fixture(scope="session")
def dist(built):
    if built.name != "build-dist":
        pytest.skip("only ./run dist makes these")
    return built.parent / "dist"
