"""The radial return of J2 plasticity with isotropic and Chaboche hardening, for many points at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from axinotch.arrays import Floats
from axinotch.materials.material import Material
from axinotch.materials.tensors import ROOT_3_2, contract, deviator, elasticity
from axinotch.numerics.roots import bracketed_newton


class State(NamedTuple):
    """What points remember: εᵖ (points, components), p (points,), and α (terms, points, components)."""

    plastic_strain: Floats
    accumulated: Floats
    backstress: Floats

    @classmethod
    def virgin(cls, material: Material, points: int, components: int) -> State:
        shape = (points, components)
        return cls(np.zeros(shape), np.zeros(points), np.zeros((len(material.backstress), *shape)))


class Response(NamedTuple):
    """The stress and new state, and what the tangent is built from."""

    stress: Floats
    state: State
    increment: Floats  # Δp, zero where elastic
    direction: Floats  # the unit normal n of the yield surface
    trial: Floats  # the equivalent stress q before the return
    resistance: Floats  # −∂(yield function)/∂Δp
    recalled: Floats | None  # η = ∂ξ/∂Δp, where there are backstresses


def radial_return(material: Material, strain: Floats, old: State) -> Response:
    """One implicit step from the old state to a total strain (points, components).

    With eᵢ = exp(−γᵢΔp), ξ = s_trial − Σeᵢαᵢ and q = √(3/2)·|ξ|, the plastic increment solves

        q − 3G·Δp − ΣCᵢ(1 − eᵢ)/γᵢ − σ_flow(p + Δp) = 0,

    and Δεᵖ = √(3/2)·Δp·n with n = ξ/|ξ|. The recall is integrated exactly along a fixed direction.
    """
    size, stiffness = strain.shape[1], 3 * material.shear_modulus
    trial_stress = (strain - old.plastic_strain) @ elasticity(material.bulk_modulus, material.shear_modulus, size)
    deviatoric = trial_stress @ deviator(size)
    relative = deviatoric - old.backstress.sum(axis=0) if material.backstress else deviatoric
    trial = ROOT_3_2 * np.sqrt(contract(relative, relative)) + 1e-200
    overstress = trial - material.flow(old.accumulated)[0]
    yielding = overstress > 1e-10 * trial
    resistance: Floats = np.full_like(trial, stiffness)
    recalled: Floats | None = None
    memory: list[tuple[Floats, Floats]] = []

    def shortfall(increment: Floats) -> tuple[Floats, Floats]:
        nonlocal relative, trial, resistance, recalled, memory
        flow_stress, slope = material.flow(old.accumulated + increment)
        resistance = stiffness + slope
        if material.backstress:
            memory = [term.memory(increment) for term in material.backstress]
            relative, recalled = deviatoric, np.zeros_like(deviatoric)
            for term, (kept, gained), backstress in zip(material.backstress, memory, old.backstress, strict=True):
                remaining = kept[:, None] * backstress
                relative, recalled = relative - remaining, recalled + term.recall * remaining
                flow_stress, resistance = flow_stress + term.modulus * gained, resistance + term.modulus * kept
            trial = ROOT_3_2 * np.sqrt(contract(relative, relative)) + 1e-200
            resistance = resistance - 1.5 * contract(relative, recalled) / trial
        return yielding * (flow_stress + stiffness * increment - trial), resistance

    if not yielding.any():
        direction = relative * (ROOT_3_2 / trial)[:, None]
        return Response(trial_stress, old, np.zeros_like(trial), direction, trial, resistance, None)
    # Hardening only shortens the return, so the perfectly plastic one bounds it.
    longest = yielding * overstress * (1.001 / stiffness)
    guess = np.interp(trial + stiffness * old.accumulated, *material.return_table) - old.accumulated
    guess = np.minimum(np.maximum(guess, 0.0), longest)
    miss, slope = shortfall(guess)
    increment = np.minimum(np.maximum(guess - miss / slope, 0.0), longest)
    # The table holds every kink of the flow stress, so from this close one Newton step squares the error.
    if material.backstress or (np.abs(miss) > 1e-5 * trial).any():
        increment = bracketed_newton(shortfall, increment, np.zeros_like(trial), 2 * longest, 1e-10 * trial)

    direction = relative * (ROOT_3_2 / trial)[:, None]
    plastic_step = (ROOT_3_2 * increment)[:, None] * direction
    backstress = old.backstress.copy()
    for index, (term, (kept, gained)) in enumerate(zip(material.backstress, memory, strict=True)):
        backstress[index] = kept[:, None] * backstress[index] + (term.modulus / ROOT_3_2 * gained)[:, None] * direction
    state = State(old.plastic_strain + plastic_step, old.accumulated + increment, backstress)
    stress = trial_stress - 2 * material.shear_modulus * plastic_step
    return Response(stress, state, increment, direction, trial, resistance, recalled)
