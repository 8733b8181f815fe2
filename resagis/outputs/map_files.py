"""What a result folder keeps of `[map]`, so that the map of a comparison can have it too."""

from pathlib import Path

import pyogrio
import tomli_w
from pyogrio.errors import DataLayerError, DataSourceError

from resagis.inputs.study import Study
from resagis.version import FORMAT

# It is not in results.gpkg, all of whose layers QGIS would load and show as results.
CONTEXT_FILE = "map_context.fgb"
LANGUAGE_FILE = "map_language.toml"


def write(study: Study, folder: Path) -> None:
    """Write the study's context and its message file, if it has them."""
    if len(study.context):
        layer = study.plane.layer(study.context.table, study.context.shapes)
        try:
            pyogrio.write_dataframe(
                layer,
                folder / CONTEXT_FILE,
                geometry_type="Unknown",
                promote_to_multi=False,
                SPATIAL_INDEX="NO",
            )
        except (DataSourceError, DataLayerError) as error:
            raise OSError(f"{CONTEXT_FILE} could not be written: {error}") from error
    if study.settings.map.language:
        own = study.language
        content = {"format": FORMAT, "code": own.code, **own.texts, "quotes": own.quotes}
        (folder / LANGUAGE_FILE).write_text(tomli_w.dumps(content), "utf-8")
