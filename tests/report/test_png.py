from io import BytesIO

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from resagis.outputs.drawing.canvas import DPI, as_png, panels
from resagis.outputs.drawing.png import png_of


@pytest.mark.parametrize("shape", [(1, 1, 3), (5, 7, 3), (300, 2, 3)])
def test_pillow_reads_the_same_pixels(shape):
    pixels = np.random.default_rng(1).integers(0, 256, shape, np.uint8)
    png = png_of(pixels, 96)
    Image.open(BytesIO(png)).verify()  # of every checksum
    assert np.array_equal(Image.open(BytesIO(png)), pixels)


def test_a_figure_has_the_pixels_and_resolution_that_matplotlib_gives_it():
    ours, theirs = (panels(1.5)[0] for _ in range(2))
    for figure in (ours, theirs):
        figure.axes[0].fill([0, 1, 1], [0, 0, 1], color="red", alpha=0.5)
    FigureCanvasAgg(theirs).print_png(expected := BytesIO())
    image = Image.open(BytesIO(as_png(ours)))
    assert np.array_equal(image.convert("RGBA"), Image.open(expected))
    assert image.info["dpi"] == pytest.approx((DPI, DPI), abs=0.02)  # PNG has whole dots a metre
