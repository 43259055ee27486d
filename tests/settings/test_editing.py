import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parassist.inputs import InputError
from parassist.settings import TEMPLATE
from parassist.settings.editing import differences, edited, rewrite
from tests.support.processes import on_posix

BY_HAND = """\
# Station 4
policy = "tags-30"  # the chief's choice

[[channels]]
name = "One"
input = "USB"  # the left socket

# Two is the county's.
[[channels]]
name = "Two"
rtp = "4000"  # from the gateway

# The headset is in the command car.
[headset]
wake_word = "Assistant"
"""


def comments(text):
    return {line[line.index("#") :].strip() for line in text.splitlines() if "#" in line}


@pytest.mark.parametrize(
    ("channels", "lost"),
    [
        ([{"name": "Two", "rtp": "4001"}], {"# the left socket"}),
        ([{"name": "One", "input": "USB"}], {"# from the gateway"}),
        ([{"name": "Two", "rtp": "4000"}, {"name": "Uno", "input": "USB"}], set()),
        ([{"name": "New", "usrp": "9"}, *tomllib.loads(BY_HAND)["channels"]], set()),
        ([], {"# the left socket", "# from the gateway"}),
    ],
)
def test_only_the_comments_inside_what_is_removed_are_lost(channels, lost):
    text = edited(BY_HAND, {"policy": "sector-20", "speaker": "Desk", "channels": channels})
    wanted = tomllib.loads(BY_HAND) | {"policy": "sector-20", "speaker": "Desk"}
    assert {"channels": []} | tomllib.loads(text) == wanted | {"channels": channels}
    assert comments(BY_HAND) - comments(text) == lost


_text = st.text(st.characters(codec="utf-8"), max_size=8)
_table = st.dictionaries(
    st.sampled_from("abc"), _text | st.booleans() | st.lists(_text, max_size=2)
)
_values = st.fixed_dictionaries(
    {"policy": _text},
    optional={"speaker": _text, "headset": _table, "channels": st.lists(_table, max_size=3)},
)


@given(st.lists(_values, min_size=1, max_size=4))
def test_any_run_of_changes_reads_back_as_it_was_meant_with_the_templates_comments(steps):
    text = original = TEMPLATE.read_text()
    for values in steps:
        values = {"headset": {}, "voice": {}, "dispatch": {}, "channels": []} | values
        text = edited(text, differences(tomllib.loads(text), values))
        assert {"channels": []} | tomllib.loads(text) == values
    assert comments(original) <= comments(text)


@on_posix
def test_a_file_is_replaced_whole_through_its_link_and_keeps_its_permissions(tmp_path):
    (real := tmp_path / "real.toml").write_text("old")
    real.chmod(0o644)
    (link := tmp_path / "link.toml").symlink_to(real)
    rewrite(link, "new")
    rewrite(tmp_path / "fresh.toml", "secret")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o644,
    )
    assert (tmp_path / "fresh.toml").stat().st_mode & 0o777 == 0o600
    with pytest.raises(InputError, match="Nothing was changed"):
        rewrite(tmp_path / "nowhere" / "settings.toml", "x")
    assert len([*tmp_path.iterdir()]) == 3
