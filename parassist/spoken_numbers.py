"""This module converts between digits and numbers as crews say them, such as "one oh one"."""

_ONES = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
ONES = _ONES.split()
TENS = dict(zip(range(20, 100, 10), _TENS.split(), strict=True))
VALUES = {word: value for value, word in (*enumerate(ONES), *TENS.items())} | {"niner": 9}


def say(digits: str) -> str:
    """Return the usual way to say a number: "3688" is "thirty-six eighty-eight"."""
    if len(digits) > 4 or (len(digits) > 1 and digits.startswith("0")):
        return " ".join("oh" if digit == "0" else ONES[int(digit)] for digit in digits)
    if len(digits) > 2:
        rest = "hundred" if digits.endswith("00") else say(digits[-2:])
        return f"{say(digits[:-2])} {rest}"
    number = int(digits)
    if number < 20:
        return ONES[number]
    tens, ones = divmod(number, 10)
    return TENS[tens * 10] + (f"-{ONES[ones]}" if ones else "")


def take(words: list[str], start: int) -> tuple[str, int] | None:
    """Return the digits of the spoken number at `words[start]`, if any, and the index after it."""
    first = _below_hundred(words, start)
    if first is None:
        return None
    value, end = first
    if words[end : end + 1] != ["hundred"]:
        return str(value), end
    rest = _below_hundred(words, end + (2 if words[end + 1 : end + 2] == ["and"] else 1))
    return (str(value * 100 + rest[0]), rest[1]) if rest else (str(value * 100), end + 1)


def _below_hundred(words: list[str], start: int) -> tuple[int, int] | None:
    """Return the value of a number from 0 to 99 at `words[start]`, and the index after it."""
    value, following = (VALUES.get(word) for word in [*words[start : start + 2], "", ""][:2])
    if value is None:
        return None
    if value in TENS and following and following < 10:
        return value + following, start + 2
    return value, start + 1


def sayings(digits: str) -> list[str]:
    """Return each way to say a number, the usual one first: "one eighteen", "one one eight"..."""
    each = [ONES[int(digit)] for digit in digits]
    ways = [say(digits), " ".join(each), " ".join(each).replace("zero", "oh")]
    if len(digits) == 3 and not digits.startswith("0") and not digits.endswith("00"):
        ways += [f"{each[0]} hundred{link} {say(str(int(digits[1:])))}" for link in ("", " and")]
    if len(digits) == 4 and digits.endswith("000"):
        ways.insert(0, f"{each[0]} thousand")
    return list(dict.fromkeys(ways))
