"""An assembly's parts as solderlife understood them."""

from ...study.models.assembly import Assembly
from ..text_table import TextTable

_SOLVED = {0: "the whole module", 1: "half of the module", 2: "a quarter of the module"}


def _lengths(*values: float) -> str:
    return " × ".join(f"{value:.4g}" for value in values)


def parts_table(assembly: Assembly) -> TextTable | None:
    """None unless the model is made of parts."""
    if assembly.built is None:
        return None
    solids, rows = assembly.built.solids, []
    total_power = sum(solid.power for solid in solids)
    for section in assembly.built.model.sections:
        copies = [solid for solid in solids if solid.part == section.part]
        first, box = copies[0], copies[0].box
        size = _lengths(*box.size) + (", fill" if first.is_fill else "")
        averaged = f"corners of {first.averaging:.3g} mm"
        if first.outline:
            size = f"⌀ {_lengths(2 * first.outline.radius, box.size[2])}"
            averaged = f"slices of {1000 * first.averaging:.3g} µm"
        shares = dict.fromkeys(f"{100 * solid.power / total_power:.3g}%" for solid in copies if solid.power)
        cells = [size, _lengths(box.bottom), averaged if first.is_joint else "", ", ".join(shares)]
        rows.append([section.part, section.material, str(len(copies)), *cells])
    headings = ["part", "material", "copies", "size (mm)", "from z", "joint, averaged over", "power of each"]
    columns = len(headings) if total_power else -1
    return TextTable(headings[:columns], [row[:columns] for row in rows])


def symmetry_line(assembly: Assembly) -> list[str]:
    return [f"solved: {_SOLVED[len(assembly.built.mirror_axes)]}"] if assembly.built else []
