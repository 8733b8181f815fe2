"""Writes a whole result folder."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from resagis.analyses.findings import Findings
from resagis.outputs.geopackage import write_geopackage
from resagis.outputs.products import OtherFiles, PackageLayer, Product, RasterFile, TableFile
from resagis.outputs.publish import FolderKind, publishing, write_summary
from resagis.outputs.rasters import write_raster
from resagis.outputs.sections import products_of
from resagis.outputs.summary import summary_of
from resagis.outputs.tables import write_table
from resagis.parallel import THREADS

RESULTS_PACKAGE = FolderKind.RUN.value


def write_findings(
    found: Findings, folder: Path, pages: bool, *, repair: bool = False
) -> dict[str, Any]:
    """Write a run's results, and give the summary as written. `pages` adds map and report."""
    products = products_of(found)
    if pages:
        products.append(OtherFiles(partial(_write_pages, found)))
    return write_folder(
        folder, products, summary_of(found), RESULTS_PACKAGE, found.study.paths, repair=repair
    )


def _write_pages(found: Findings, into: Path) -> None:
    # These are imported here, since folium and matplotlib take longer to load than a small run.
    from resagis.outputs.report.page import write_report
    from resagis.outputs.webmap.page import write_map
    from resagis.outputs.webmap.results import results_map

    write_map(into / "map.html", results_map(found))
    write_report(into, found)


def write_folder(
    folder: Path,
    products: Sequence[Product],
    summary: dict[str, Any],
    package: str,
    inputs: Collection[Path] = (),
    *,
    repair: bool = False,
) -> dict[str, Any]:
    """Replace a folder's results by these, and give the summary as written.

    `package` names the GeoPackage, and `inputs` are files that must never be replaced.
    `repair` is as for `publishing`.
    """
    with publishing(folder, inputs, repair=repair) as draft:
        into = draft.stage.fresh
        # The rasters free the GIL, so the rest is written beside them.
        jobs: list[Callable[[], None]] = [
            partial(write_raster, into, product, summary["provenance"])
            for product in products
            if isinstance(product, RasterFile)
        ]
        jobs += [
            partial(write_table, into / f"{product.name}.csv", product.table)
            for product in products
            if isinstance(product, TableFile)
        ]
        # This thread works too, and has the longest task if there are pages. It keeps its core.
        with ThreadPoolExecutor(max(THREADS - 1, 1)) as pool:
            futures = {pool.submit(job): job for job in jobs}
            # In any other thread pyogrio would let GDAL print its errors, SQL and all.
            if layers := [product for product in products if isinstance(product, PackageLayer)]:
                write_geopackage(into / package, layers)
            # Another thread would have to set up each projection again.
            for product in products:
                if isinstance(product, OtherFiles):
                    product.write(into)
            for future, job in reversed(futures.items()):
                if future.cancel():  # the pool has not come to it yet
                    job()
                else:
                    future.result()
        return write_summary(draft, summary)
