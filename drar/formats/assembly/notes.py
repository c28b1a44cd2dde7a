"""What an import has to say: to whoever runs it, and to whoever reads the result."""

from dataclasses import dataclass, field

from drar.formats.faults import Caution
from drar_documents.request.limits import LONGEST_SENTENCE, MOST_ASSUMPTIONS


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

    def for_request(self) -> list[str]:
        """The assumptions, and then the warnings that are cautions, within a request's limits."""
        cautions = (one.sentence for one in self.warnings if isinstance(one, Caution))
        shown = (f"{one[: LONGEST_SENTENCE - 1]}." for one in cautions)
        sentences = list(dict.fromkeys([*self.assumptions, *shown]))
        if (more := len(sentences) - MOST_ASSUMPTIONS + 1) > 1:
            sentences[-more:] = [f"The import gave {more} more such warnings."]
        return sentences
