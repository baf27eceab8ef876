"""Options that settle what a file leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is a keyword of `lifecast.read` and a flag of every command that takes data."""
