"""The probability plot of ``lifetime fit``, drawn without a display."""

import io
import os
from pathlib import Path

from .._data import Sample
from .._fitting import Fit
from ._messages import CommandError
from ._output import escaped

FORMATS = ("png", "svg", "pdf")
MAX_GROUPS = 12
_MAX_LABEL = 40  # characters; a longer legend would squeeze out the axes


def _format(file: str) -> str:
    return Path(file).suffix[1:].lower()


def check(file: str, source: str, samples: dict[str, Sample]) -> None:
    """Refuse a plot that cannot be made, before the work of fitting."""
    if _format(file) not in FORMATS:
        raise CommandError(f"--plot {file}: the name must end in .png, .svg or .pdf")
    if not Path(file).parent.is_dir():
        raise CommandError(f"cannot write the plot to {file}: its folder does not exist")
    if source != "-" and os.path.exists(file) and os.path.samefile(file, source):
        raise CommandError(f"--plot {file} would overwrite the data")
    if len(samples) > MAX_GROUPS:
        raise CommandError(f"--plot takes at most {MAX_GROUPS} groups, not {len(samples)}")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise CommandError(
            '--plot needs matplotlib: pip install "lifetime-inference[plot]"'
        ) from None


def write(file: str, fits: dict[str, Fit], level: float) -> None:
    """Save the fits by their labels. Each family has its own paper, and so its own panel."""
    if not fits:
        raise CommandError("nothing failed, so --plot has no points to draw: leave it out")
    from matplotlib.figure import Figure

    from ..plot import probability

    families = list(dict.fromkeys(fit.distribution.family for fit in fits.values()))
    figure = Figure(figsize=(7, 5 * len(families)), layout="constrained")
    panels = dict(zip(families, figure.subplots(len(families), squeeze=False).flat, strict=True))
    for label, fit in fits.items():
        short = label if len(label) <= _MAX_LABEL else f"{label[:_MAX_LABEL]}..."
        name = f"{escaped(short)}: {fit.distribution}" if label else None
        probability(fit, confidence_level=level, label=name, ax=panels[fit.distribution.family])
    # Drawn in memory first, so that a failure cannot leave half a file.
    image = io.BytesIO()
    figure.savefig(image, format=_format(file), dpi=150)
    try:
        Path(file).write_bytes(image.getvalue())
    except OSError as error:
        raise CommandError(f"cannot write the plot to {file}: {error.strerror}") from None
