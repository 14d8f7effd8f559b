"""What is fitted to each histogram: a background of a few numbers, plus modes."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import product

import numpy as np

from tfpeaks.modes.shapes import (
    CENTRE,
    FREQUENCY,
    HEIGHT,
    PARAMETERS,
    WIDTH,
    gaussian,
    von_mises,
)
from tfpeaks.modes.surface import Surface
from tfpeaks.utils.arrays import Floats, wrap

_WIDTH_HZ = (0.2, 2.5)  # a broader swell belongs to the background
_START_WIDTHS_HZ = (0.5, 1.2)
_DB_PER_UNIT = {"percent": 0.3, "proportion": 30.0, "proportional": 30.0}
# In units of the background. Scaling the rows cuts the top off a much taller mode, and then its
# far tails decide the fit.
_MAX_PHASE_HEIGHT = 15


class Model(ABC):
    """A parameter vector is the background's numbers, then six for each mode."""

    periodic: bool
    background: Floats
    """The background's starting values."""
    background_limit: float
    mode_limits: Floats
    """The lowest and highest value of each of a mode's numbers, 6 x 2."""
    start_widths: tuple[float, float]
    scale = 1.0
    """What positions on the SO axis are multiplied by."""

    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        self.known = surface.known
        self.values = surface.values[self.known]
        self.frequencies = surface.frequencies[:, None]
        self.positions = surface.bins * self.scale

    @abstractmethod
    def terms(self, mode: Floats, frequencies: Floats, positions: Floats) -> list[Floats]:
        """A mode's shape, of height 1, then its other derivatives."""

    @abstractmethod
    def evaluate(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The model in each fitted bin, and its derivatives as parameter x bin."""

    @abstractmethod
    def reported(self, parameters: Floats) -> Floats:
        """The modes, mode x 6, in the units of the histogram and its axes."""

    def effect(self, seed: Floats, fitted: Floats) -> Floats:
        """About how each bin of a fit changes with the height of a new mode."""
        return self.shape(seed)

    def shows(self, mode: Floats, fitted: Floats) -> bool:
        """Whether a mode can be seen where it claims to be."""
        return bool(mode[HEIGHT] > 0)

    def modes(self, parameters: Floats) -> Floats:
        """The modes, mode x 6, as they are fitted."""
        return parameters[len(self.background) :].reshape(-1, len(PARAMETERS))

    def shape(self, mode: Floats) -> Floats:
        """A mode of height 1 in each fitted bin."""
        return self.terms(mode, self.frequencies, self.positions)[0][self.known]

    def bounds(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The lowest and the highest value of each parameter."""
        background = np.outer(np.ones_like(self.background), [-1, 1]) * self.background_limit
        limits = np.vstack([background, *[self.mode_limits] * len(self.modes(parameters))])
        return limits[:, 0], limits[:, 1]

    def seeds(self, row: int, column: int) -> Iterator[Floats]:
        """Modes of height 0 and of a few widths, centred on a bin."""
        for widths in product(_START_WIDTHS_HZ, self.start_widths):
            yield np.array([0, self.frequencies[row, 0], self.positions[column], *widths, 0])

    def _sum(self, basis: Floats, parameters: Floats) -> tuple[Floats, Floats]:
        """Background plus modes on the whole grid, and the derivatives of that."""
        total, derivatives = np.tensordot(parameters[: len(basis)], basis, 1), list(basis)
        for mode in self.modes(parameters):
            terms = self.terms(mode, self.frequencies, self.positions)
            total += mode[HEIGHT] * terms[0]
            derivatives += terms
        return total, np.array(derivatives)

    def _fitted_bins(self, total: Floats, derivatives: Floats) -> tuple[Floats, Floats]:
        flat = derivatives.reshape(len(derivatives), -1)
        return total[self.known], flat if self.known.all() else flat[:, self.known.ravel()]


class PowerModel(Model):
    """A plane plus Gaussians.

    A rotation mixes hertz with the SO axis, so an axis that is not in dB is first scaled to make
    its whole range 30 units, like the default one.
    """

    periodic = False
    background_limit = np.inf
    terms = staticmethod(gaussian)

    def __init__(self, surface: Surface, normalization: str, max_rotation: float) -> None:
        self.scale = _DB_PER_UNIT.get(normalization, 1.0)
        super().__init__(surface)
        span = float(np.ptp(self.positions))
        centred = (axis - axis.mean() for axis in (self.frequencies, self.positions))
        self.basis = np.array(np.broadcast_arrays(1.0, *centred))
        self.background = np.array([self.values.mean(), 0, 0])
        self.start_widths = (span / 6, span / 2)
        self.mode_limits = np.array(
            [
                (0, np.inf),
                surface.frequencies[[0, -1]],
                self.positions[[0, -1]],
                _WIDTH_HZ,
                (span / 30, 2 * span),
                (-max_rotation, max_rotation),
            ]
        )

    def evaluate(self, parameters: Floats) -> tuple[Floats, Floats]:
        return self._fitted_bins(*self._sum(self.basis, parameters))

    def reported(self, parameters: Floats) -> Floats:
        modes = self.modes(parameters).copy()
        modes[:, [CENTRE, WIDTH]] /= self.scale
        return modes


class PhaseModel(Model):
    """1 plus a sinusoid plus von Mises bumps, each row then scaled to the sum of the data's row.

    That scaling cancels any common factor, which is why the constant is fixed.
    """

    periodic = True
    background_limit = 0.7  # of cosine and sine alike, so that the background stays above 0
    start_widths = (0.6, 1.2)
    terms = staticmethod(von_mises)

    def __init__(self, surface: Surface, max_rotation: float) -> None:
        super().__init__(surface)
        waves = np.array([np.cos(self.positions), np.sin(self.positions)])
        self.basis = waves[:, None, :] * np.ones_like(self.frequencies)
        self.background = np.zeros(2)
        self.row_sums = np.nansum(surface.values, axis=1, keepdims=True)
        self.mode_limits = np.array(
            [
                (0, _MAX_PHASE_HEIGHT),
                surface.frequencies[[0, -1]],
                (-np.inf, np.inf),
                _WIDTH_HZ,
                (0.2, 2),
                (-max_rotation, max_rotation),
            ]
        )

    def evaluate(self, parameters: Floats) -> tuple[Floats, Floats]:
        total, derivatives = self._sum(self.basis, parameters)
        total += 1
        sums = np.sum(total * self.known, axis=1, keepdims=True)
        shares = total / sums
        derivatives -= np.einsum("pfx,fx->pf", derivatives, self.known)[..., None] * shares
        derivatives *= self.row_sums / sums
        return self._fitted_bins(shares * self.row_sums, derivatives)

    def effect(self, seed: Floats, fitted: Floats) -> Floats:
        shape = self.surface.spread(self.shape(seed), 0)
        change = shape * self.row_sums - self.surface.spread(fitted, 0) * shape.sum(1)[:, None]
        return (change / self.known.sum(axis=1, keepdims=True))[self.known]

    def shows(self, mode: Floats, fitted: Floats) -> bool:
        # One that is centred in the dip of a taller mode is only trimming that mode's flank.
        level = self.row_sums / self.known.sum(axis=1, keepdims=True)
        above = (self.surface.spread(fitted) > level)[self.known]
        return bool(above[np.argmax(self.shape(mode))])

    def reported(self, parameters: Floats) -> Floats:
        modes = self.modes(parameters).copy()
        total = 1 + self._sum(self.basis, parameters)[0]
        to_shares = self.row_sums[:, 0] / np.sum(total * self.known, axis=1)
        modes[:, HEIGHT] *= np.interp(modes[:, FREQUENCY], self.surface.frequencies, to_shares)
        modes[:, CENTRE] = wrap(modes[:, CENTRE])
        return modes
