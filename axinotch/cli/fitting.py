"""The fit command."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Literal

from axinotch.cli import terminal
from axinotch.cli.terminal import AsJson, Columns, Output, Units
from axinotch.errors import InputError


def fit(
    file: Path,
    /,
    *,
    law: Literal["ramberg-osgood", "voce", "table"] = "ramberg-osgood",
    kind: Literal["true", "engineering"] | None = None,
    cyclic: bool = False,
    backstresses: int | None = None,
    youngs_modulus: float | None = None,
    poissons_ratio: float = 0.3,
    columns: Columns = None,
    units: Units = None,
    output: Output = None,
    plot: Path | None = None,
    as_json: AsJson = False,
) -> None:
    """Print a [material] table fitted to a measured stress-strain curve.

    Parameters
    ----------
    file
        A CSV, TSV or xlsx curve. With --backstresses, also a case file or a bundled material's name.
    kind
        Whether the curve is true or engineering, if its header does not say.
    cyclic
        The points are the tips of stable loops, as amplitudes.
    backstresses
        Turn the curve, taken as cyclic, into this many Chaboche backstresses.
    youngs_modulus
        In MPa. Without it, it is fitted too.
    output
        Also write the table to this TOML file.
    plot
        Draw the fit to this PNG, SVG or PDF file.
    """
    import tomli_w

    from axinotch.files.case_file import CaseFile
    from axinotch.files.data_tables import read_curve
    from axinotch.files.text import write_text
    from axinotch.inputs import as_table
    from axinotch.materials.backstress_fit import fit_backstresses
    from axinotch.materials.fitting import fit_curve
    from axinotch.materials.library import MATERIALS

    if output and output.exists() and not output.read_bytes().startswith(b"# Fitted by axinotch"):
        raise InputError(f"{output} was not written by `axinotch fit` and would be replaced; give another name")
    quality, notes, found = {}, [], None
    if file.suffix.lower() == ".toml" or (str(file).lower() in MATERIALS and not file.exists()):
        if backstresses is None or plot:
            raise InputError(f"{file} is a material already; it takes --backstresses N, and no --plot")
        material = (CaseFile.read(file) if file.suffix else CaseFile({"material": str(file)})).material
    else:
        curve = read_curve(file, terminal.pairs("--column", columns), terminal.pairs("--unit", units))
        engineering = kind == "engineering" if kind else curve.engineering
        if engineering is None:
            notes.append("The header does not say, so the curve is taken as true stress and strain; see --kind.")
        options: dict[str, Any] = {"youngs_modulus": youngs_modulus, "poissons_ratio": poissons_ratio}
        found = fit_curve(
            curve.strain,
            curve.stress,
            law,
            engineering=bool(engineering),
            cyclic=cyclic or bool(curve.cyclic),
            **options,
        )
        material, notes, quality = found.material, notes + found.notes, {"rms_error_mpa": found.rms_error}
    if backstresses is not None:
        reach = float((found.strain - found.stress / material.youngs_modulus).max()) if found else 0.02
        material, quality["loop_tip_error"], quality["masing_branch_error"] = fit_backstresses(
            material, backstresses, reach
        )
    remarks = "".join(f"# {name} = {value:.3g}\n" for name, value in quality.items())
    text = f"# Fitted by axinotch.\n{remarks}{tomli_w.dumps({'material': as_table(material)})}"
    if plot and found:
        from axinotch.views.canvas import save_figure
        from axinotch.views.charts import fit_chart

        save_figure(fit_chart(found), plot)
    if output:
        write_text(output, text)
    terminal.print_json({"material": as_table(material), **quality, "warnings": notes}) if as_json else print(
        text, end=""
    )
    terminal.warn(notes)
