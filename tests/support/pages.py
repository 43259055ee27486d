"""Working the console and Command's page as a person would."""

import soundfile

from parassist.radio.transmission import RATE

_TOUCH = {"is_mobile": True, "has_touch": True}
PHONE = {"viewport": {"width": 390, "height": 800}, **_TOUCH}
TABLET = {"viewport": {"width": 1024, "height": 768}, "color_scheme": "light", **_TOUCH}


def microphone(path, samples):
    """Chromium's flags for a microphone that plays that sound, once."""
    soundfile.write(path, samples, RATE)
    return (
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={path}%noloop",
    )


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def type_in(page, line):
    page.locator("#line").fill(line)
    page.locator("#line").press("Enter")


def answer(page, unit, which):
    """From the unit's card."""
    page.locator(".board").get_by_role("button", name=unit, exact=True).click()
    page.get_by_role("dialog").get_by_role("button", name=f"{unit}: {which}", exact=True).click()


def opened(page, alarm):
    strip = page.get_by_role("region", name=alarm, exact=True)
    strip.get_by_role("button", expanded=False).first.click()
    return strip


def roll_call(page):
    return page.get_by_role("region", name="Roll call", exact=True)


def outstanding(page):
    return roll_call(page).get_by_role("list").get_by_role("button")


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
