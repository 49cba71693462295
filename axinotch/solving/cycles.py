"""What happens at the root in each cycle of a history."""

from __future__ import annotations

import numpy as np

from axinotch.columns import Columns, Row

QUANTITIES = ("stress_axial", "stress_shear", "strain_axial", "strain_shear")


def cycle_table(root: Columns) -> Columns:
    """Amplitudes and means over each cycle's rows, the plastic work per volume, and the shift of the mean strains."""
    table: list[Row] = []
    for cycle in np.unique(root.cycle[root.cycle > 0]).tolist():
        rows = np.flatnonzero(root.cycle == cycle)
        row: Row = {"cycle": cycle}
        for name in QUANTITIES:
            low, high = root[name][rows].min(), root[name][rows].max()
            row |= {f"{name}_amplitude": (high - low) / 2, f"{name}_mean": (high + low) / 2}
        row["dissipated_energy"] = root.plastic_work[rows[-1]] - (root.plastic_work[rows[0] - 1] if rows[0] else 0)
        for name in ("axial", "shear"):
            mean = f"strain_{name}_mean"
            row[f"ratchet_{name}"] = row[mean] - table[-1][mean] if table else None
        table.append(row)
    return Columns.from_rows(table)


def is_stable(cycles: Columns, tolerance: float) -> bool:
    """Whether the last loop has the size and mean stress of the one before. It may still be ratcheting."""
    if len(cycles.get("cycle", ())) < 2:
        return False
    for kind, measures in (("stress", ("amplitude", "mean")), ("strain", ("amplitude",))):
        scale = max(cycles[f"{kind}_{name}_amplitude"][-1] for name in ("axial", "shear"))
        names = [f"{kind}_{name}_{measure}" for name in ("axial", "shear") for measure in measures]
        if max(abs(cycles[name][-1] - cycles[name][-2]) for name in names) > tolerance * scale:
            return False
    return True
