"""The commands that solve one case: run and compare."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from axinotch.cli import terminal
from axinotch.cli.progress import progress_bar
from axinotch.cli.terminal import AsJson, Columns, Output, Tolerance, Units, WholeTable
from axinotch.plumbing.errors import SolveError
from axinotch.plumbing.notices import FORGOTTEN_UNIT, Notice, notify, pending
from axinotch.plumbing.readings import read_as

if TYPE_CHECKING:
    from axinotch.cases.case import Case
    from axinotch.comparing.comparison import Comparison
    from axinotch.files.case_file import CaseFile, Keys
    from axinotch.result import Result
    from axinotch.views.text.user_units import UserUnits

SUMMARY_ROWS = 5


def read_case(path: Path, tolerance: str | None = None, flags: Keys | None = None) -> CaseFile:
    """`flags` are dotted keys that are set over those of the file."""
    from axinotch.files.case_file import CaseFile

    source = CaseFile.read(path)
    source.warn_of_forgotten_units(flags)
    if flags:
        source = source.changed(flags)
    if "sweep" in source.keys:
        terminal.warn([Notice("This command leaves [sweep] aside; `axinotch study` runs it.", "unused-key")])
    return source if tolerance is None else source.changed({"accuracy.tolerance": terminal.value_of(tolerance)})


def warn_of_bare_flag(source: CaseFile, flag: str, *values: object) -> None:
    if source.mostly_inch and any(isinstance(value, int | float) for value in values):
        notify(
            f"Most of this case is in inch units, but {flag} has no unit, and so is in mm, MPa or N.", FORGOTTEN_UNIT
        )


def _show(result: Result, as_json: bool, whole: bool, units: UserUnits, folder: Path | None) -> None:
    from axinotch.views.text import tables
    from axinotch.views.text.verdicts import run_verdict

    if as_json:
        terminal.print_json(result.summary() | {"verdict": run_verdict(result, units)})
        return terminal.warn(result.warnings)
    if result.case.title:
        print(result.case.title)
    most = None if whole else SUMMARY_ROWS
    if len(result.root.step):
        terminal.print_table(tables.root_cells(result, most, units))
    if result.case.load.repeat != 1 and result.cycles:
        terminal.print_table(tables.cycle_cells(result, most and 3, units))
    terminal.print_facts(tables.headline(result, units))
    print()
    terminal.conclude(run_verdict(result, units), result.warnings, folder)


def _without_unsaved_fields(case: Case) -> Case:
    """In bending or with a tolerance, the room that fields take limits the refinement, which must not depend on -o."""
    if case.output.fields != "auto" or case.load.has_bending or case.accuracy.tolerance:
        return case
    return replace(case, output=replace(case.output, fields="none"))


def run(
    case: Path,
    /,
    *,
    output: Output = None,
    tolerance: Tolerance = None,
    table: WholeTable = False,
    as_json: AsJson = False,
) -> None:
    """Solve a case: the root's stress and strain, and the plastic zone, at every load step.

    Example: axinotch run nb-combined -o results/nb

    Parameters
    ----------
    case
        A case file, or the name of a bundled example.
    output
        The folder for the results.
    """
    from axinotch.solving.solve import solve_case
    from axinotch.views.text.user_units import units_of

    source = read_case(case, tolerance)
    problem = source.case()
    if output:
        from axinotch.files.result_folder import check_output, save_result

        check_output(output)
    else:
        problem = _without_unsaved_fields(problem)
    failure = None
    try:
        with progress_bar("Solving") as progress:
            result = solve_case(problem, progress)
    except SolveError as error:
        if error.result is None:
            raise
        failure, result = error, error.result
    result.warnings[:0], result.read_as = pending(), read_as()
    if output:
        save_result(result, output)
    _show(result, as_json, table, units_of(source.keys), output)
    if failure:
        raise failure


def compare(
    case: Path,
    /,
    *,
    measured: Path | None = None,
    columns: Columns = None,
    units: Units = None,
    gauge_length: str | None = None,
    limit_factor: float | None = None,
    methods: str | None = None,
    output: Output = None,
    tolerance: Tolerance = None,
    table: WholeTable = False,
    as_json: AsJson = False,
) -> None:
    """Set the FEM beside Neuber, ESED and the other notch rules, and beside measured strains.

    Example: axinotch compare nb-tension --measured gauges.csv --gauge-length 0.3

    Parameters
    ----------
    case
        A case file, or the name of a bundled example.
    measured
        A CSV, TSV or xlsx file of loads and strains.
    gauge_length
        Average the FEM strain over this length of surface, in mm.
    limit_factor
        K_p, the limit load over the load at first yield. Without it, a limit solve finds it.
    methods
        The shortcuts to compare, as in neuber,esed,notch-model. By default they all are.
    output
        The folder for the results, compare.csv and the charts.
    """
    from axinotch.comparing import comparison
    from axinotch.files.case_file import file_in
    from axinotch.files.result_folder import check_output, save_result
    from axinotch.files.tables.bare_columns import reading_tables
    from axinotch.files.tables.measured import read_measured
    from axinotch.views.text import verdicts
    from axinotch.views.text.user_units import units_of

    source = read_case(case, tolerance)
    problem, settings = source.case(), source.compare
    names, in_units = terminal.pairs("--column", columns), terminal.pairs("--unit", units)
    if measured is None and settings.measured:
        measured = file_in(source.folder, settings.measured)
    names, in_units = (settings.columns or {}) | names, (settings.units or {}) | in_units
    with reading_tables(for_an_inch_case=source.mostly_inch):
        readings = read_measured(measured, names, in_units) if measured else None
    if output:
        check_output(output)
    options = {"gauge_length": terminal.value_of(gauge_length), "limit_factor": limit_factor}
    warn_of_bare_flag(source, "--gauge-length", options["gauge_length"])
    options = {key: getattr(settings, key) if value is None else value for key, value in options.items()}
    options["rules"] = settings.methods if methods is None else terminal.names(methods)
    try:
        with progress_bar("Solving") as progress:
            found = comparison.compare(problem, readings, progress=progress, **options)
    except SolveError as error:
        if output and error.result:
            save_result(error.result, output)
        raise
    found.warnings[:0] = pending()
    if found.result:
        found.result.read_as = read_as()
    if output:
        save_result(found, output)
        _save_charts(found, output, with_loops=problem.load.is_history)
    user = units_of(source.keys)
    verdict = verdicts.compare_verdict(found, user)
    if as_json:
        terminal.print_json(found.summary() | {"errors": verdicts.rule_errors(found), "verdict": verdict})
        return terminal.warn(found.warnings)
    _print_comparison(found, user, whole=table)
    terminal.conclude(verdict, found.warnings, output)


def _save_charts(found: Comparison, folder: Path, with_loops: bool) -> None:
    from axinotch.views.canvas import save_figure
    from axinotch.views.charts.results import available_charts

    for name, draw in available_charts(found).items():
        if name in ("factors", "measured", "paths") or (name == "root" and with_loops):
            save_figure(draw(), folder / f"compare-{name}.png")


def _print_comparison(found: Comparison, user: UserUnits, whole: bool) -> None:
    from axinotch.views.text import tables, verdicts

    if whole:
        steps = next(iter(found.methods.values())).step.tolist()
        terminal.print_table(tables.comparison_cells(found, steps, user))
    if "measured" in found.methods:
        most_rows = None if whole else 2 * SUMMARY_ROWS
        terminal.print_table(tables.measured_cells(found.methods["measured"], most_rows, user))
    limit_factor = f", with the limit factor K_p = {found.limit_factor:.4g}" if found.limit_factor else ""
    print(f"At the peak{limit_factor}:")
    terminal.print_table(verdicts.rule_cells(found, user))
