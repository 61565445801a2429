"""What reading a deck changed, or cannot run: nothing changes silently."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from ...errors import InputError, suggestion
from .cards import Place

Kind = Literal["translated", "approximated", "warning", "accepted", "cannot run"]
LARGE_STRAIN = "large-strain"
"""The name by which a user accepts a result whatever its strains."""
_UNUSED = "nothing here needs accepting"


@dataclass(frozen=True)
class Finding:
    kind: Kind
    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.kind}: {self.message}"


class Findings(list[Finding]):
    def __init__(self, accept: Iterable[str] = ()) -> None:
        super().__init__()
        self._accept = {name.lower() for name in accept}
        self._offered: set[str] = set()
        self.reword: Callable[[str], str] = str
        """Puts a message into the dialect's own words, or empties one that does not hold there."""

    def add(self, kind: Kind, place: Place, message: str) -> None:
        if (finding := Finding(kind, place, self.reword(message))).message and finding not in self:
            self.append(finding)

    def refuse(self, name: str, place: Place, problem: str, if_accepted: str) -> None:
        """A change of the physics, which the user can accept by its name."""
        self._offered.add(name)
        if name in self._accept:
            self.add("accepted", place, f"{problem}; {if_accepted} ({name})")
        else:
            self.add(
                "cannot run",
                place,
                f'{problem}. With --accept {name}, or accept = ["{name}"] in [model], {if_accepted}.',
            )

    def accepts(self, name: str) -> bool:
        self._offered.add(name)
        return name in self._accept

    def adopt(self, other: "Findings") -> None:
        """Takes over what matters of the findings of a deck whose results this one reads."""
        self._offered |= other._offered
        for finding in other:
            if finding.kind != "translated" and not finding.message.startswith(_UNUSED):
                self.add(finding.kind, finding.place, finding.message)

    def note_unused_acceptances(self, place: Place) -> None:
        for name in sorted(self._accept - self._offered):
            self.add("warning", place, f"{_UNUSED} as '{name}'; {suggestion(name, self._offered)}")

    @property
    def refusals(self) -> list[Finding]:
        return [finding for finding in self if finding.kind == "cannot run"]

    def raise_if_refused(self) -> None:
        if self.refusals:
            raise RefusedDeckError(self)


class RefusedDeckError(InputError):
    """Keeps all findings, so that `check` can list them."""

    def __init__(self, findings: Findings) -> None:
        super().__init__("\n".join(map(str, findings.refusals[:20])))
        self.findings = findings
