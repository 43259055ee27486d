import pytest

from tests.support.rosters import Reader


@pytest.fixture
def read():
    return Reader()
