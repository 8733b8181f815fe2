"""The lowest and the highest risk that each cell has in any case."""

import numpy as np

from resagis.geometry.grid import Raster


class Extremes:
    """Two rasters on the grid of the usual risk, which move apart as cases are included."""

    def __init__(self, usual: Raster) -> None:
        self.low = Raster(usual.cells.copy(), usual.grid, usual.plane)
        self.high = Raster(usual.cells.copy(), usual.grid, usual.plane)

    def include(self, case: Raster) -> None:
        """Take in one case. Off its own grid its risk counts as nil, so the low end errs low."""
        grid = self.low.grid
        shared, cells = grid.overlap(case.grid), np.zeros_like(self.low.cells)
        cells[grid.window(shared)] = case.cells[case.grid.window(shared)]
        np.minimum(self.low.cells, cells, out=self.low.cells)
        np.maximum(self.high.cells, cells, out=self.high.cells)
