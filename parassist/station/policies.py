"""This module lets the Settings page choose a built-in policy, or save the department's own."""

import tomllib
from pathlib import Path
from typing import Any

from parassist.inputs import InputError, read_text
from parassist.policy import Policy, builtin_names, load_policy, render
from parassist.policy.files import validated
from parassist.settings.editing import differences, edited
from parassist.station.changes import Changes

OWN = "own"
FILE_NAME = "policy.toml"


def _own_file(changes: Changes) -> Path:
    """Return the department's policy file: the one in use, or policy.toml beside the settings."""
    source = changes.written().policy
    return changes.file.with_name(FILE_NAME) if source in builtin_names() else Path(source)


def on_offer(changes: Changes) -> tuple[str, dict[str, Policy]]:
    """Return the name of the policy in use, and every policy that can be chosen, by name."""
    source, own = changes.written().policy, _own_file(changes)
    policies = {name: load_policy(name) for name in builtin_names()}
    try:
        policies[OWN] = load_policy(str(own))
    except InputError:
        if source not in policies:
            raise
    return source if source in policies else OWN, policies


def choose(changes: Changes, values: dict[str, Any]) -> None:
    """Put a policy in use, from the values that the page sent.

    An unchanged built-in policy is only named in the settings. Any other is written to the
    department's own file.
    """
    policy = validated(values, "The policy")
    with changes.lock:
        own, is_in_use = _own_file(changes), changes.written().policy not in builtin_names()
        if policy.name in builtin_names() and policy == load_policy(policy.name):
            changes.save({"policy": policy.name})
            return
        if policy.name in builtin_names():  # The record must not say that it was the built-in one.
            policy = policy.model_copy(update={"name": f"{policy.name}, edited"})
        text = _rewritten(own, policy) if own.exists() else render(policy)
        changes.save({} if is_in_use else {"policy": FILE_NAME}, {own: text})


def _rewritten(file: Path, policy: Policy) -> str:
    """Return a policy file's text, edited to hold the new policy and keeping its comments."""
    old, new = _values(load_policy(str(file))), _values(policy)
    changes = differences(old, new)
    if "benchmarks" in changes.get("reminders", {}):  # Naming one replaces all of the defaults.
        changes["reminders"]["benchmarks"] |= new["reminders"]["benchmarks"]
    text = edited(read_text(file, "policy"), changes)
    if validated({"name": file.stem} | tomllib.loads(text), str(file)) != policy:
        raise InputError(f"{file} is laid out in a way that cannot be changed here. Edit it there.")
    return text


def _values(policy: Policy) -> dict[str, Any]:
    steps = [step.model_dump(mode="json", exclude_defaults=True) for step in policy.checklist]
    return policy.model_dump(mode="json") | {"checklist": steps}
