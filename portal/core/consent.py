from dataclasses import dataclass, field


@dataclass(frozen=True)
class Consent:
    """What a person types to confirm an action."""

    password: str = field(repr=False)
