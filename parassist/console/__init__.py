"""This package serves the dispatcher's web console, Command's page and the HTTP API.

It is a thin layer: the rules are in `incident`.

    server, app           the listening server, and the application that it serves
    guard, access, once   the limits, the sign-in and the check for repeats that a request passes
    api, call_upload      the routes that other programs rely on
    *_routes              the routes that only the pages use
    feed, views, badges   the live state that is pushed to every page
    browser_sound         a browser as loudspeaker, microphone or headset
    static/               the pages themselves
"""
