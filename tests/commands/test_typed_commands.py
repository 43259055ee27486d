from hypothesis import given
from hypothesis import strategies as st

from parassist.commands import typed_commands
from parassist.inputs import InputError
from tests.support.fire import Fire

WORDS = st.sampled_from(
    [
        "E6",
        "Sector 1",
        "Ashby",
        "to",
        "at",
        "with",
        "as",
        "for",
        "of",
        "1",
        "99",
        "5m",
        "²",
        ",",
        '"',
        "ems",
    ]
)
LINES = st.tuples(
    st.sampled_from([*typed_commands.BY_VERB]), st.lists(WORDS | st.text(max_size=4), max_size=5)
)


@given(st.lists(LINES, max_size=6))
def test_fuzz_any_command_is_done_or_refused_whole(lines):
    fire = Fire()
    for verb, words in lines:
        before = fire.state
        try:
            fire.at("0:00", f"/{verb} {' '.join(words)}")
        except InputError:
            assert fire.state is before
