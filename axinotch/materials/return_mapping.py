"""The radial return of J2 plasticity with isotropic and Chaboche hardening, for many points at once."""

from __future__ import annotations

import numpy as np

from axinotch.materials.material import Material
from axinotch.materials.overlay import overlay_return
from axinotch.materials.state import Response, State
from axinotch.materials.tensors import ROOT_3_2, deviator, elasticity
from axinotch.numerics.roots import inside_bracket
from axinotch.plumbing.arrays import TINY, Floats

ROUNDING = 1e-10  # of the trial stress; a return of less is none
_ANY_INCREMENT = np.zeros(1), np.full(1, np.inf)
_THREE_HALVES = np.full(6, 1.5)


def radial_return(
    material: Material, strain: Floats, old: State, guess: Floats | None = None, *, exact: bool = True
) -> Response:
    """One implicit step from the old state to a total strain (points, components). A `guess` at Δp only saves time.

    With eᵢ = exp(−γᵢΔp), ξ = s_trial − Σeᵢαᵢ and q = √(3/2)·|ξ|, the plastic increment solves

        q − 3G·Δp − ΣCᵢ(1 − eᵢ)/γᵢ − σ_flow(p + Δp) = 0,

    and Δεᵖ = √(3/2)·Δp·n with n = ξ/|ξ|. The recall is integrated exactly along a fixed direction.
    A Masing material has no such equation to solve, since each of its parts is perfectly plastic.
    With no backstress a table has all but the answer, and unless that is to be `exact`, it is taken as it is.
    """
    if material.masing:
        return overlay_return(material, strain, old)
    size, shear = strain.shape[1], material.shear_modulus
    # Tensors are (components, points) here: NumPy is fastest when each component lies together in memory.
    stress = elasticity(material.bulk_modulus, shear, size).dot((strain - old.plastic_strain).T)
    deviatoric, backstress = deviator(size).dot(stress), old.backstress.swapaxes(1, 2)
    increment, relative, trial, resistance, recalled = _plastic_step(
        material, deviatoric, old.accumulated, backstress, guess, exact
    )
    increment[increment * resistance <= ROUNDING * trial] = 0.0
    direction = relative * (ROOT_3_2 / trial)
    plastic_step = ROOT_3_2 * increment * direction
    stress -= 2 * shear * plastic_step
    if material.backstress:
        kept, gained = material.memory(increment)
        backstress = kept[:, None] * backstress + (gained / ROOT_3_2)[:, None] * direction
    state = State(old.plastic_strain + plastic_step.T, old.accumulated + increment, backstress.swapaxes(1, 2))
    return Response(
        stress.T, state, increment, direction.T, trial, resistance, None if recalled is None else recalled.T
    )


def _equivalent(deviatoric: Floats) -> Floats:
    return np.sqrt(_THREE_HALVES[: len(deviatoric)].dot(deviatoric * deviatoric) + TINY)


def _plastic_step(
    material: Material, deviatoric: Floats, accumulated: Floats, backstress: Floats, guess: Floats | None, exact: bool
) -> tuple[Floats, Floats, Floats, Floats, Floats | None]:
    """Solve the yield condition by Newton's method inside a bracket, for Δp ≥ 0. Returns Δp, ξ, q, D and η."""
    stiffness, relative, recalled = 3 * material.shear_modulus, deviatoric, None
    if guess is None or not material.backstress:
        trial = _equivalent(deviatoric - backstress.sum(axis=0) if material.backstress else deviatoric)
        reached, compliance = material.return_table(trial + stiffness * accumulated)
        guess = np.maximum(reached - accumulated, 0.0)
        if not (exact or material.backstress):
            return guess, relative, trial, 1 / compliance, None
    increment, (lower, upper) = guess, _ANY_INCREMENT
    for iteration in range(200):
        flow_stress, resistance = material.flow(accumulated + increment)
        resistance = resistance + stiffness
        if material.backstress:
            kept, gained = material.memory(increment)
            relative = deviatoric - np.einsum("tp,tcp->cp", kept, backstress)
            recalled = np.einsum("tp,tcp->cp", material.recalls * kept, backstress)
            trial, flow_stress = _equivalent(relative), flow_stress + gained.sum(axis=0)
            resistance += material.moduli @ kept - 1.5 * np.einsum("cp,cp->p", relative, recalled) / trial
        excess = trial - stiffness * increment - flow_stress
        step = np.maximum(excess / resistance, -increment)
        settled = np.abs(step) * resistance <= 1e-5 * trial  # from this close, one more step squares the error
        if settled.all():
            break
        lower, upper = np.where(excess > 0, increment, lower), np.where(excess < 0, increment, upper)
        increment = inside_bracket(increment + step, lower, upper, iteration, settled)
    else:
        raise ArithmeticError("the return mapping did not converge")
    increment = increment + step
    if recalled is not None:
        relative += step * recalled
        trial = _equivalent(relative)
    return increment, relative, trial, resistance, recalled
