"""Text as filled curves. Matplotlib shapes it, so joined and right-to-left scripts come out right."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from relang.render.drawing.scene import Text
from relang.render.fonts import families_for, legible

ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


def text_outline(text: Text) -> Outline:
    """The glyphs, in the scene's coordinates."""
    # The mark makes the line run from the left, as it does in SVG, whatever script it starts with.
    words, full = "\u200e" + legible(text.text), text_to_path.FONT_SCALE
    font = FontProperties(family=families_for(words), style="normal", weight=700 if text.bold else 400, size=full)
    with quiet_fonts():
        points, codes = text_to_path.get_text_path(font, words, ismath=False)
    outline = Outline(points, codes or None)
    xs = np.asarray(points)[np.asarray(codes) != Outline.CLOSEPOLY, 0]
    left, scale = ANCHORS[text.anchor] * float(xs.max() + xs.min()) if xs.size else 0, text.size / full
    return outline.transformed(Affine2D().translate(-left, 0).scale(scale, -scale).translate(text.x, text.y))


@contextmanager
def quiet_fonts() -> Iterator[None]:
    """Matplotlib complains of every missing glyph and weight; `missing_glyphs` says it once, in the result."""
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            yield
    finally:
        logger.setLevel(level)
