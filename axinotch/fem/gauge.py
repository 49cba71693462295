"""Virtual strain gauges: the strains in the surface, and the material law integrated along them with no traction."""

from __future__ import annotations

import functools

import numpy as np

from axinotch.fem.model import Model, Probe, Reader
from axinotch.materials.finite_strain import UNIT, PlasticFlow
from axinotch.materials.material import Material
from axinotch.materials.return_mapping import radial_return
from axinotch.materials.state import State
from axinotch.materials.tangent import first_stiffness
from axinotch.materials.tensors import COMPONENTS, surface_rotation
from axinotch.materials.turning import corrected_for_turning
from axinotch.numerics.roots import bracketed_newton
from axinotch.plumbing.arrays import TINY, Floats

# In (normal, hoop, tangent) axes a gauge reads the hoop and tangential strains and the shear between them.
IN_SURFACE = np.array([0.0, 1, 1, 0, 0, 1])


def surface_probe(model: Model, along: Floats, boundary: str = "surface") -> Probe:
    """Reads the strains that lie in the surface, in its own axes. The other components read zero."""
    sites, tangent = model.space.surface_sites(along, boundary)
    probe = model.strain_probe(sites)
    if boundary == "bore":  # its edges may run either way
        tangent = np.abs(tangent)
    if model.components not in COMPONENTS:
        return Probe(_along_the_surface(tangent, model.components) @ probe.matrices, probe.unknowns)
    part = COMPONENTS[model.components]
    rotation = (IN_SURFACE[:, None] * surface_rotation(tangent))[:, part, part]
    return Probe(rotation @ probe.matrices, probe.unknowns)


def _along_the_surface(tangent: Floats, gradients: int) -> Floats:
    """The same for displacement gradients. The place of the rz shear holds the surface's turn."""
    s, c = tangent.T
    matrices = np.zeros((len(s), 6, 7))
    matrices[:, 1, 1] = 1
    matrices[:, 2, [0, 2, 3, 4]] = np.column_stack([s * s, c * c, s * c, s * c])
    matrices[:, 3, [0, 2, 3, 4]] = np.column_stack([s * c, -s * c, c * c, -s * s])
    matrices[:, 5, 5:] = tangent
    return matrices[:, : gradients - 1, :gradients]


@functools.cache
def _gauss_rule(points: int) -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(points)


def gauge_probe(model: Model, along: Floats | float) -> Probe:
    """Reads each point from a parabola fitted to the strain around it, which removes the noise at element corners.

    For a single point on a plane of symmetry the parabola is even, as the true strain is.
    """
    space, centres = model.space, np.reshape(along, (-1, 1))
    even = not centres.any() and space.mesh.symmetric
    first = np.maximum(centres - 0.6, 0)
    last = centres + 1 if even else np.minimum(centres + 0.6, len(space.mesh.boundaries["surface"]))
    nodes, weights = _gauss_rule(4 if even else 12)
    samples = first + (last - first) * (nodes + 1) / 2
    distance = np.interp(np.hstack([samples, centres]), *space.surface_distances())
    offset = (distance[:, :-1] - distance[:, -1:]) / np.ptp(distance, axis=1, keepdims=True)
    basis = offset[..., None] ** np.array([0, 2] if even else [0, 1, 2])
    shares = np.linalg.pinv(basis * np.sqrt(weights)[:, None])[:, 0] * np.sqrt(weights)
    probe = surface_probe(model, samples.ravel())
    matrices = (shares.reshape(-1, 1, 1) * probe.matrices).reshape(*samples.shape, *probe.matrices.shape[1:])
    matrices = matrices.transpose(0, 2, 1, 3).reshape(len(centres), probe.shape[1], -1)
    if even:
        matrices[:, list(model.kinematics.odd)] = 0
    return Probe(matrices, probe.unknowns.reshape(len(centres), -1))


class Probes:
    """Several probes, read one after another."""

    def __init__(self, *probes: Probe) -> None:
        self._probes = probes
        self.shape = (sum(probe.shape[0] for probe in probes), probes[0].shape[1])

    def read(self, solution: Floats) -> Floats:
        return np.concatenate([probe.read(solution) for probe in self._probes])


class Gauges:
    """`strain` and `response` hold the latest reading, in the surface's axes."""

    def __init__(self, probe: Reader, material: Material, exact: bool = True) -> None:
        self.probe, self.material, self._exact = probe, material, exact
        self.strain: Floats = np.zeros(probe.shape)
        self.response = self._before = radial_return(material, self.strain, State.virgin(material, *self.strain.shape))
        self._plastic_share = np.zeros(len(self.strain))

    def _strains(self, solution: Floats, state: State) -> Floats:
        return self.probe.read(solution)

    def reported(self) -> tuple[Floats, Floats]:
        """The stress and strain to give in a result."""
        return self.response.stress, self.strain

    def tangents(self, undeformed: Floats) -> Floats:
        return undeformed

    def read(self, solution: Floats, smooth: bool) -> None:
        material, previous = self.material, self.response
        state = corrected_for_turning(material, self._before, previous) if smooth else previous.state
        self._before, strain = previous, self._strains(solution, state)
        if strain.shape[1] == 2:  # in pure torsion nothing acts across the surface
            self.strain = strain
            self.response = radial_return(material, strain, state, previous.increment, exact=self._exact)
            return

        def normal_stress(normal_strain: Floats) -> Floats:
            strain[:, 0] = normal_strain
            self.response = radial_return(material, strain, state, self.response.increment, exact=self._exact)
            return self.response.stress[:, 0]

        def stiffness() -> Floats:
            return first_stiffness(material, self.response)

        # Guess that the new strain is shared between elastic and plastic as the last was.
        nu, spread = material.poissons_ratio, (strain - self.strain)[:, 1:3].sum(axis=1)
        guess = self.strain[:, 0] - spread * (nu / (1 - nu) + smooth * self._plastic_share * (1 - 2 * nu) / (1 - nu))
        scale = float(max(np.abs(strain).max(), np.abs(self.strain).max(), np.abs(state.plastic_strain).max()))
        tolerance = max(1e-7 * material.bulk_modulus * scale, 5e-6 * float(np.abs(previous.stress).max()))
        bracketed_newton(normal_stress, stiffness, guess, guess - 10 * scale, guess + 10 * scale, tolerance)
        plastic_spread = (self.response.state.plastic_strain - previous.state.plastic_strain)[:, 1:3].sum(axis=1)
        self._plastic_share = np.minimum(np.maximum(plastic_spread * spread / (spread**2 + TINY), 0), 1)
        self.strain = strain


class FiniteGauges(Gauges):
    """The probe reads displacement gradients, and the surface's axes turn with it."""

    def __init__(self, probe: Reader, material: Material, exact: bool = True) -> None:
        super().__init__(probe, material, exact)
        self.flow = PlasticFlow(*self.strain.shape)

    def _strains(self, solution: Floats, state: State) -> Floats:
        _, hoop, along, across, *twist = self.probe.read(solution).T
        self._turn = np.arctan2(across, 1 + along)
        self.flow.begin(state.plastic_strain)
        self.flow.keep()
        # The stretch across the surface is found afterwards, from no traction, so any near one will do here.
        gradient = UNIT * [np.exp(state.plastic_strain[:, 0]), 1 + hoop, np.hypot(1 + along, across)]
        gradient[1, 2] = (1 + hoop) * twist[1] if twist else 0.0
        return self.flow.strain(gradient)

    def reported(self) -> tuple[Floats, Floats]:
        stress, strain = self.flow.true_values(self.response.stress, self.strain)
        strain[:, 0] = self.strain[:, 0]
        return stress, strain

    def tangents(self, undeformed: Floats) -> Floats:
        turned = (undeformed[:, 1] + 1j * undeformed[:, 0]) * np.exp(1j * self._turn)
        return np.column_stack([turned.imag, turned.real])
