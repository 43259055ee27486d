import pytest

from parassist.radio.transmission import Transmission
from parassist.roster import RidingList, Unit
from tests.support.files import sound


@pytest.mark.parametrize("is_on", [True, False])
def test_a_unit_taking_command_on_a_free_channel_opens_an_incident(make_assistant, is_on):
    with make_assistant(open_by_radio=is_on) as assistant:
        assistant.riding_lists.keep(
            RidingList((Unit("Battalion 1", unnamed=1), Unit("Engine 16", unnamed=4)))
        )
        names = ("engine-16-is-on-scene", "battalion-1-on-scene-i-am-taking-elm-command")
        heard = [
            assistant.recognition.receive(
                Transmission(sound(name), assistant.runner.clock.now(), channel="Tac 1")
            )
            for name in (*names, "engine-16-going-in-with-3")
        ]
        heard[-1].result(90)
        states = [live.state for live in assistant.runner.incidents.values()]
    assert len(states) == is_on
    for state in states:
        assert (state.channels, state.board.roles) == (("Tac 1",), {"command": "Battalion 1"})
        assert len(state.board.crews["Engine 16"].inside) == 3
