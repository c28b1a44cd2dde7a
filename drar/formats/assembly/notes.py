"""What an import has to say: to whoever runs it, and to whoever reads the result."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Notes:
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    """For the request. They name no tail or fleet, as their length is limited."""

    def assume(self, sentence: str, more: str = "") -> None:
        """The warning goes on with `more`: examples, or how to choose otherwise."""
        self.assumptions.append(f"{sentence}.")
        self.warnings.append(f"{sentence}. {more}" if more else sentence)

    def extend(self, other: "Notes") -> None:
        self.warnings.extend(other.warnings)
        self.assumptions.extend(other.assumptions)
