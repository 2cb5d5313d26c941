"""The eigenvalues of the modes, in floats."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from ...model.plant import Plant
from ...numerics.fixed import Array
from ..longest import LongestFacts
from .style import GREY, INK, MODE_COLOURS, legend, shortened
from .subject import Subject

MARKERS = "os^Dv<>P"
STABLE_SHADE = "#f1f5fa"
MOST_POINTS = 5000
SHARPEST_VIEW, NEAR_ONE = 1e-3, 0.2  # eigenvalues that all lie this near 1 are shown close up
LARGEST_EXPONENT = 50  # of a sampled eigenvalue, so that it stays a float


def draw_eigenvalues(ax: Axes, subject: Subject) -> str:
    """Gives the caption."""
    plant = subject.plant
    values = [_eigenvalues(plant, mode) for mode in plant.modes]
    ax.axhline(0, color=GREY, linewidth=0.4)
    ax.axvline(0, color=INK if plant.continuous else GREY, linewidth=1.2 if plant.continuous else 0.4)
    named = _named_modes(subject)
    entries: list[tuple[Artist, str]] = []
    for order, mode in enumerate(named):
        (points,) = ax.plot(
            values[mode].real,
            values[mode].imag,
            MARKERS[order],
            color=MODE_COLOURS[order],
            fillstyle="none",
            zorder=3,
            markersize=max(4.0, 10 - 1.3 * order),  # shrinking outlines keep equal eigenvalues apart
            markeredgewidth=1.3,
        )
        entries.append((points, shortened(plant.names[mode])))
    if len(named) < len(values):
        rest = np.concatenate([values[mode] for mode in plant.modes if mode not in named])[:MOST_POINTS]
        (points,) = ax.plot(rest.real, rest.imag, ".", color=GREY, markersize=4)
        entries.append((points, "other modes" if named else "all modes"))
    _shade_stable_region(ax, plant, np.concatenate(values))
    legend(ax, entries, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.2)
    ax.locator_params(nbins=5)
    ax.set(xlabel="real part", ylabel="imaginary part")
    ax.spines[["top", "right"]].set_visible(False)
    return _caption(subject)


def _eigenvalues(plant: Plant, mode: int) -> Array:
    matrices = plant.vertices.get(mode, plant.floats[mode])
    values = np.linalg.eigvals(matrices).astype(complex).ravel()[:MOST_POINTS]
    if not plant.sampled:
        return values
    exponents = values * plant.sample_time
    return np.asarray(np.exp(np.minimum(exponents.real, LARGEST_EXPONENT) + 1j * exponents.imag))


def _named_modes(subject: Subject) -> list[int]:
    """All, if there are colours enough, and otherwise those of the critical cycle and the witness."""
    plant, witness = subject.plant, subject.witness
    if len(plant.names) <= len(MODE_COLOURS):
        return list(plant.modes)
    notable = set(subject.critical_cycle)
    if witness is not None:
        notable |= {name for block in witness.blocks for name, _ in block.stays}
    return [mode for mode in plant.modes if plant.names[mode] in notable][: len(MODE_COLOURS)]


def _shade_stable_region(ax: Axes, plant: Plant, values: Array) -> None:
    if plant.continuous:
        left, right = min(float(values.real.min()), 0.0), max(float(values.real.max()), 0.0)
        margin = 0.12 * ((right - left) or 1.0)
        ax.axvspan(left - margin, 0, color=STABLE_SHADE, zorder=0)
        height = 1.15 * float(np.abs(values.imag).max()) or 4 * margin
        ax.set(xlim=(left - margin, right + margin), ylim=(-height, height))
    else:
        ax.add_patch(Circle((0, 0), 1, facecolor=STABLE_SHADE, edgecolor=INK, linewidth=1.2, zorder=0))
        centre, reach = 0.0, 1.12 * max(1.0, float(np.abs(values).max()))
        if SHARPEST_VIEW < (distance := float(np.abs(values - 1).max())) < NEAR_ONE:  # as when finely sampled
            centre, reach = 1 - distance / 2, 1.2 * distance
        ax.set(xlim=(centre - reach, centre + reach), ylim=(-reach, reach), aspect="equal")


def _caption(subject: Subject) -> str:
    plant = subject.plant
    border = "left of the imaginary axis" if plant.continuous else "inside the unit circle"
    sentences = [f"Computed in floats. A matrix is stable if all its eigenvalues are {border}."]
    if plant.sampled:
        sentences.append("These are of the sampled modes.")
    if plant.vertices:
        sentences.append("A polytope shows those of its vertices, which do not settle its stability.")
    if plant.radii:
        sentences.append("Uncertain entries are taken at their centres.")
    if isinstance(subject.facts, LongestFacts) or not all(map(plant.must_decay, plant.modes)):
        sentences.append("A mode that cannot be held for ever need not be stable.")
    return " ".join(sentences)
