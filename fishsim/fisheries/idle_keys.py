"""Warnings about keys that were changed and change nothing."""

from collections.abc import Iterator, Mapping

from fishsim.core.config import Section


def changed_in_vain(config: Section, reasons: Mapping[str, str]) -> Iterator[str]:
    """A warning for each of these keys that is not at its default.

    Args:
        config: A validated config.
        reasons: For each dotted key that has no effect on this run, why not.
    """
    for key, reason in reasons.items():
        *sections, name = key.split(".")
        owner = config
        for step in sections:
            owner = getattr(owner, step)
        if getattr(owner, name) != type(owner).model_fields[name].default:
            yield f"The key {key} was changed, but has no effect, because {reason}."
