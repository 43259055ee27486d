import pytest

from parassist.journal import Journal, open_database
from parassist.review.reviews import Reviews


@pytest.fixture
def reviews(tmp_path):
    opened = open_database(tmp_path / "data")
    yield Reviews(Journal(opened))
    opened.close()
