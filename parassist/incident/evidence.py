"""This module lists the reasons why a report may not be sure."""

from enum import StrEnum


class Doubt(StrEnum):
    """A doubt is one reason to be unsure of a report. Its `sentence` says so to a person."""

    sentence: str

    def __new__(cls, code: str, sentence: str = "") -> "Doubt":
        member = str.__new__(cls, code)
        member._value_, member.sentence = code, sentence
        return member

    # Doubts about the sound
    SOUND = "sound", "the sound does not bear the words out"
    LOST_SOUND = "lost_sound", "some of the sound was lost"
    OTHER_HEARING = "other_hearing", "two hearings of it differ"
    BUTTON = "button", "the emergency button was pressed"

    # Doubts about the words
    NOT_PLAIN = "not_plain", "it was not said in plain words"
    GUESS = "guess", "it only sounds like it"  # Nothing but the sentence model found it.
    HEDGED = "hedged", "it was hedged"
    QUESTION = "question", "it may have been a question"
    MENTION = "mention", "it may be only talk of it"
    READ_BACK = "read_back", "it sounds like a read-back"
    CORRECTED = "corrected", "it was corrected"
    NOT_YET = "not_yet", "it may not be so yet"
    COUNT = "count", "it is unclear what was counted"
    NOT_OURS = "not_ours", "it may not be about a firefighter"
    NO_MODEL = "no_model", "the sentence model is not working"

    # Doubts about who spoke
    NO_UNIT = "no_unit", "no unit on the board was named"
    CALL_SIGN = "call_sign", "the call sign was unclear"
    OTHER_UNIT = "other_unit", "it may be from another unit, or about one"
    PART_OF_CREW = "part_of_crew", "it may be one member, or part of the crew"
    OUT_OF_TURN = "out_of_turn", "someone else spoke at the time"
    ELSEWHERE = "elsewhere", "it may not belong to this incident"

    # Doubts that come from the state of the incident
    WITH_TROUBLE = "with_trouble", "it came with word of trouble"
    IN_TROUBLE = "in_trouble", "it is short, or named in an alarm"
    OUTSTANDING = "outstanding", "it has yet to answer the roll call"
    UNCOUNTED = "uncounted", "nobody knows how many it came with"
    REPEAT = "repeat", "it may be the same one"
    FOR_A_PERSON = "for_a_person", "this is left to a person"
