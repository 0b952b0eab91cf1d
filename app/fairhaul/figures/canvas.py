"""What all figures share: their look, and a way to draw that is safe in any thread and with any name."""

import io
import threading
import warnings
from collections.abc import Callable
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fairhaul.schema.study import ImageFormat

INK = "#1b2733"
MUTED = "#66727f"
PALETTE = ("#1565c0", "#e8a000", "#12806a", "#d985c0", "#5cc0f0", "#c8480e", "#3a1f66", "#a6ce82")
"""The web page's carrier colours, which stay apart under the common kinds of colour blindness."""

_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#aab3bc",
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "figure.constrained_layout.h_pad": 0.1,
    "figure.constrained_layout.w_pad": 0.12,
    "font.size": 10,
    "grid.color": "#e8ebef",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fairhaul",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}
_PNG_DPI = 180
# Matplotlib's style is global, and its drawing is not thread-safe.
_drawing = threading.Lock()

warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font")  # A PNG shows a box there; an SVG keeps the text.


def render(draw: Callable[[Axes], None], image_format: ImageFormat, size_in: tuple[float, float] = (7.6, 4.8)) -> bytes:
    """The image of what `draw` puts on fresh axes. The same drawing gives the same bytes."""
    image = io.BytesIO()
    with _drawing, style.context(["default", _STYLE]):
        figure = Figure(size_in, layout="constrained")
        draw(figure.add_subplot())
        metadata = {"Date": None} if image_format == "svg" else None
        figure.savefig(image, format=image_format, dpi=_PNG_DPI, metadata=metadata)
    return image.getvalue()


def set_heading(axes: Axes, title: str, subtitle: str) -> None:
    axes.set_title(title, loc="left", fontsize=13, fontweight="bold", pad=26)
    axes.annotate(subtitle, (0, 1), xycoords="axes fraction", xytext=(0, 9), textcoords="offset points", color=MUTED)


def label(name: str, longest: int = 48) -> str:
    """A user's name, short enough to draw and without characters that XML forbids."""
    text = "".join(character if character.isprintable() else " " for character in name)
    return text if len(text) <= longest else text[: longest - 1] + "…"
