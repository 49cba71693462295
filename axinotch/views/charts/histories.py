"""Charts of a life under a service load."""

from __future__ import annotations

from typing import Any

import numpy as np

from axinotch.views.canvas import COLOURS, Figure, LogNorm, new_figure
from axinotch.views.charts.labels import method_label


def loops_chart(history: dict[str, Any]) -> Figure:
    figure, panels = new_figure(size=(5.6, 4.2))
    axes, part, loops = panels[0, 0], history["drawn_part"], history["drawn_loops"]
    for rank, loop in reversed(list(enumerate(loops))):
        strain, stress = np.transpose(loop)
        bold = rank == 0 and history["proportional"]
        axes.plot(100 * strain, stress, color=COLOURS[0 if bold else 1], linewidth=1.8 if bold else 0.8)
    shown = "the most damaging loops" if history["proportional"] else "the path through a repeated block"
    axes.set(
        xlabel=f"Local {part} strain (%)",
        ylabel=f"Local {part} stress (MPa)",
        title=f"{method_label(history['method'])}: {shown}",
    )
    return figure


def rainflow_chart(history: dict[str, Any]) -> Figure:
    figure, panels = new_figure(size=(5.8, 4.2))
    counts, load = np.ma.masked_less_equal(history["counts"], 0), history["load"]
    scale = LogNorm(min(1, counts.min()), max(10, counts.max()))
    cells = panels[0, 0].pcolormesh(history["mean_edges"], history["range_edges"], counts, norm=scale, cmap="viridis")
    figure.colorbar(cells, label="Cycles in a block")
    panels[0, 0].set(xlabel=f"Nominal {load} mean stress (MPa)", ylabel=f"Nominal {load} stress range (MPa)")
    return figure


def damage_chart(history: dict[str, Any]) -> Figure:
    """Which ranges make up the cycles, and which the damage."""
    figure, panels = new_figure(size=(5.8, 4.0))
    axes, edges = panels[0, 0], history["range_edges"]
    cycles, damage = np.sum(history["counts"], axis=1), np.array(history["damage_by_range"])
    axes.stairs(100 * damage / (damage.sum() or 1), edges, fill=True, color=COLOURS[5], label="of the damage")
    axes.stairs(100 * cycles / (cycles.sum() or 1), edges, color=COLOURS[0], linewidth=1.5, label="of the cycles")
    axes.set(xlabel=f"Nominal {history['load']} stress range (MPa)", ylabel="Share in a block (%)")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure
