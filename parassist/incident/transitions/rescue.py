"""This module records a rescue: each place given, all that was said, and the RIT's progress."""

from dataclasses import replace

from parassist.incident import events as e
from parassist.incident import places
from parassist.incident.state import Incident, Missing, Rescue, Sighting

MOST_PLACES = 12  # The limit for each crew. The log has them all.
MOST_SIGHTINGS = 200


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the rescue. This runs last, so it sees the records that the event made."""
    state = _begun_or_ended(state, event.at)
    match event:
        case e.Transmission() | e.HeardAgain():
            return replace(state, last_words=Sighting(event.at, None, event.text))
        case e.Verdict():
            heard = (x for x in state.recent if isinstance(x, e.Transmission))
            words = next((x.text for x in heard if x.number == event.transmission), None)
            return replace(state, last_words=Sighting(event.at, None, words))
        case e.SituationReported() if place := event.situation.location:
            given = Sighting(event.at, event.unit, _words_behind(state, event), place)
            crews = (crew.name for crew in state.board.under(event.unit))
            longer = {x: (*state.places.get(x, ()), given)[-MOST_PLACES:] for x in crews}
            return replace(state, places={**state.places, **longer})
        case e.Mayday():
            people = state.alarms[event.number].people
            return _reported(state, event, event.unit, people, event.stated)
        case e.AlarmRenewed() if state.alarms[event.number].kind == "mayday":
            people = state.alarms[event.number].people
            return _reported(state, event, next(iter(event.units), None), people, event.place)
        case e.Shortfall():
            people = state.shortfalls[event.unit].people
            return _reported(state, event, event.unit, people, event.stated)
        case e.RescueNews():
            return _with_news(state, event)
        case e.PlaceSet():
            state = _without_place(state, event.people, event.instead_of)
            given = Sighting(event.at, None, None, event.place, event.people)
            return _with_sightings(_placed(state, given), given)
    return state


def _begun_or_ended(state: Incident, at: float) -> Incident:
    """Begin a rescue if a shortfall, mayday or No-PAR stands, and end it once none does."""
    rescue, is_on = state.rescue, bool(state.shortfalls or (state.alarms and state.emergencies))
    if rescue and rescue.ended is None:
        return state if is_on else replace(state, rescue=replace(rescue, ended=at))
    return replace(state, rescue=Rescue(at)) if is_on else state


def _words_behind(state: Incident, event: e.Event) -> str | None:
    """Return the words of the transmission that caused an event, if one did."""
    last = state.last_words
    return last.words if last and last.at == event.at else None


def _with_sightings(state: Incident, *new: Sighting) -> Incident:
    return replace(state, sightings=(*state.sightings, *new)[-MOST_SIGHTINGS:])


def _reported(
    state: Incident, event: e.Event, unit: str | None, people: tuple[int, ...], place: str | None
) -> Incident:
    """Record a report of trouble. Anyone newly missing inherits the places their crew had given."""
    known = {number for each in state.sightings for number in each.people}
    new = tuple(number for number in people if number not in known)
    crews = state.board.crews_of([state.missing[number].name or "" for number in new])
    crews = crews or tuple(crew.name for crew in state.board.under(unit or ""))
    earlier = dict.fromkeys(each for crew in crews for each in state.places.get(crew, ()) if new)
    report = Sighting(event.at, unit, _words_behind(state, event), place, people)
    told = [report] if report.words or place else []
    return _with_sightings(state, *(replace(each, people=new) for each in earlier), *told)


def _with_news(state: Incident, event: e.RescueNews) -> Incident:
    """Record news of a rescue as a sighting, with any place or step of the RIT that it gives."""
    told = _words_behind(state, event), event.place, event.people, event.step
    news = Sighting(event.at, event.unit, *told)
    if state.rescue and event.step:
        state = replace(state, rescue=replace(state.rescue, steps=(*state.rescue.steps, news)))
    return _with_sightings(_placed(state, news), news)


def _placed(state: Incident, given: Sighting) -> Incident:
    """Make a sighting's place the newest in the records of the people whom it is about."""
    if not given.place:
        return state
    people = (state.missing[number] for number in given.people)
    moved = {
        person.number: replace(
            person, places=(*(each for each in person.places if each != given.place), given.place)
        )
        for person in people
    }
    return replace(state, missing={**state.missing, **moved})


def _without_place(state: Incident, people: tuple[int, ...], wrong: str | None) -> Incident:
    """Strike a wrong place from these people's records. The words that gave it are kept."""
    if not wrong:
        return state

    def rest(place: str | None) -> str | None:
        return places.joined(part for part in places.parts(place) if part != wrong)

    def struck(person: Missing) -> Missing:
        kept = tuple(filter(rest, person.places))
        return replace(person, places=kept, last_seen=rest(person.last_seen))

    sightings = tuple(
        replace(each, place=rest(each.place)) if {*each.people} & {*people} else each
        for each in state.sightings
    )
    corrected = {number: struck(state.missing[number]) for number in people}
    return replace(state, sightings=sightings, missing={**state.missing, **corrected})
