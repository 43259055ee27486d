"""This module reads and writes policy files."""

import json
import textwrap
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from parassist.inputs import InputError, did_you_mean, read_toml
from parassist.policy.model import Benchmark, Policy, Reminders, Step

DEFAULT = "sector-20"

_BUILTIN = Path(__file__).with_name("builtin")
_SECTIONS: dict[str, type[BaseModel]] = {"reminders": Reminders, "checklist": Step}


def builtin_names() -> list[str]:
    return sorted(path.stem for path in _BUILTIN.glob("*.toml"))


def load_policy(source: str = DEFAULT, overrides: Sequence[str] = ()) -> Policy:
    """Load a built-in policy by name, or a department's file, and apply KEY=VALUE overrides."""
    path = _BUILTIN / f"{source}.toml" if source in builtin_names() else Path(source)
    if not path.exists():
        raise InputError(
            f"The policy {source!r} is neither a file nor one of {', '.join(builtin_names())}."
            + did_you_mean(source, builtin_names())
        )
    policy = validated({"name": path.stem} | read_toml(path, "policy"), f"The policy {source}")
    return overridden(policy, overrides)


def overridden(policy: Policy, overrides: Sequence[str]) -> Policy:
    """Return the policy with each KEY=VALUE override from `--set` applied and validated."""
    for override in overrides:
        values = policy.model_dump(mode="json")
        _override(values, override)
        policy = validated(values, f"--set {override}")
    return policy


def _override(values: dict[str, Any], override: str) -> None:
    """Apply one KEY=VALUE to `values` in place.

    A value that is not valid TOML is taken as text, or as a comma-separated list.
    """
    key, equals, text = (part.strip() for part in override.partition("="))
    if not equals or not key:
        raise InputError(f"--set takes KEY=VALUE, such as interval=15m, not {override!r}.")
    *sections, last = key.split(".")
    for section in sections:
        values = values.setdefault(section, {})
        if not isinstance(values, dict):
            raise InputError(f"--set {override}: {section!r} has no keys under it.")
    try:
        values[last] = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        listed = [item.strip() for item in text.split(",") if item.strip()]
        values[last] = listed if isinstance(values.get(last), list) else text


def validated(values: dict[str, Any], source: str) -> Policy:
    """Build a policy from the values, or raise `InputError` explaining the first problem."""
    try:
        return Policy.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        words = [part for part in first["loc"] if isinstance(part, str) and part != "[key]"]
        key = ".".join(words)
        if first["type"] == "extra_forbidden":
            problem = f"there is no key {key!r}.{_unknown_key_hint(words)}"
        elif first["type"] == "enum":
            name = str(first["input"])
            problem = f"{key}: {name!r} is not a benchmark.{did_you_mean(name, Benchmark.names())}"
        elif first["type"] == "tuple_type":
            problem = f"{key} must be a list in [brackets]."
        else:
            problem = f"{key}: {first['msg'].removeprefix('Value error, ')}"
        raise InputError(f"{source}: {problem}{'' if problem[-1] in '.?' else '.'}") from error


def _unknown_key_hint(words: list[str]) -> str:
    """Return a hint for an unknown key: a similar key, or where in the file it belongs."""
    if len(words) > 1 and words[-1] in Policy.model_fields:
        return f" Move {words[-1]!r} above the first [heading]."
    if len(words) > 1:
        return did_you_mean(words[-1], _SECTIONS[words[0]].model_fields)
    nested = (f"reminders.{name}" for name in Reminders.model_fields)
    return did_you_mean(words[0], [*Policy.model_fields, *nested])


def render(policy: Policy) -> str:
    """Return the policy as a commented TOML file that loads back to the same policy."""
    lines = [*_key_lines(policy), *_comment(Policy, "reminders"), "[reminders]", ""]
    lines += _key_lines(policy.reminders)
    lines += _comment(Policy, "checklist")
    lines += [f"#   {name}: {field.description}" for name, field in Step.model_fields.items()]
    for step in policy.checklist:
        values = step.model_dump(mode="json", exclude_defaults=True)
        lines += ["", "[[checklist]]", *(f"{k} = {_toml(v)}" for k, v in values.items())]
    return "\n".join(lines) + "\n"


def _key_lines(section: BaseModel) -> Iterator[str]:
    """Yield the TOML lines for a section's own keys, each under its description as a comment."""
    for name, value in section.model_dump(mode="json", exclude=set(_SECTIONS)).items():
        yield from (*_comment(type(section), name), f"{name} = {_toml(value)}", "")


def _comment(section: type[BaseModel], name: str) -> list[str]:
    description = section.model_fields[name].description or ""
    return textwrap.wrap(description, 96, initial_indent="# ", subsequent_indent="# ")


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)
