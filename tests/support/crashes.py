"""Killing a busy server at random moments. The tests do it a few times, the benchmark many."""

import random
import threading
from collections import Counter

import httpx

LINES = ("Sector 1 PAR", "Sector 2 minus 1", "Sector 2 PAR", "Sector 3 PAR", "Engine 6, stand by")
INTERVAL = 2
OPTIONS = ("--set", f"interval={INTERVAL}s", "--set", "reply_window=1s")
ANY_ANSWER = ("ready", "starting")


def crash_repeatedly(server, times, seed=1):
    """What was acknowledged, and the log after the last restart."""
    rng, acknowledged = random.Random(seed), []
    incident = server.open()
    path = f"/api/incidents/{incident}/transmissions"
    for _ in range(times):
        # One first, so that a busy computer cannot spend the whole life warming up.
        first = server.http.post(path, json={"text": LINES[0]})
        acknowledged.append(first.raise_for_status().json()["events"][0])
        killer = threading.Timer(rng.uniform(0.05, 0.6), server.kill)
        killer.start()
        try:
            while True:
                text = f"{rng.choice(LINES)}. Over {'x' * (len(acknowledged) % 7)}"
                reply = server.http.post(path, json={"text": text})
                acknowledged.append(reply.raise_for_status().json()["events"][0])
        except httpx.TransportError:
            killer.join()
        server.start(ANY_ANSWER)
    return acknowledged, server.events(incident)


def damage(acknowledged, log, times):
    """Counts that must all be zero."""
    heard = {event["number"]: event for event in log if event["event"] == "transmission"}
    periodic = [e["at"] for e in log if e["event"] == "par_joined" or e.get("reason") == "periodic"]
    served = Counter(int(at // INTERVAL) for at in periodic)
    # Every stretch of the cadence in which anything happened has had its PAR.
    alive = {int(event["at"] // INTERVAL) for event in log} - {0}
    return {
        "acknowledged entries lost": sum(
            heard.get(event["number"]) != event for event in acknowledged
        ),
        "deadlines fired twice": sum(count - 1 for count in served.values()),
        "deadlines missed": len(alive - set(served)),
        "gaps not announced": times
        - sum(e.get("text", "").startswith("Listening again") for e in log),
    }
