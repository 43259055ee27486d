import re
import tomllib

from tests.support.files import TESTS


def test_every_dependency_has_its_notice():
    project = tomllib.loads((TESTS.parent / "pyproject.toml").read_text())["project"]
    needed = [*project["dependencies"], *project["optional-dependencies"]["postgres"]]
    named = re.findall(r"`([\w-]+)`", (TESTS.parent / "THIRD-PARTY.md").read_text())
    assert {re.match(r"[\w-]+", each)[0] for each in needed} - {*named} == set()
