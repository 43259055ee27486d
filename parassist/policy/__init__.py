"""This package loads and validates a policy: a department's PAR rules, written in TOML."""

from parassist.policy.files import DEFAULT, builtin_names, load_policy, render
from parassist.policy.model import Benchmark, Policy, Step

__all__ = ["DEFAULT", "Benchmark", "Policy", "Step", "builtin_names", "load_policy", "render"]
