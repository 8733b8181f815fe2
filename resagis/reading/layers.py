"""The features of a vector file, read by GDAL."""

import json
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import CRSError

from resagis.errors import refuse
from resagis.files import decode, read_bytes
from resagis.limits import MAX_FEATURES, MAX_VERTICES
from resagis.notices import Log
from resagis.reading.archives import is_named
from resagis.reading.formats import OFFLINE, check_vector_format, head_of, is_geodatabase
from resagis.reading.sheet import Sheet
from resagis.reading.source import Source
from resagis.wording import count, listing, suggest

_FAILURES = (
    *(DataSourceError, DataLayerError, CRSError, shapely.errors.GEOSException),
    *(ValueError, RecursionError),
)
_ALL_DIGITS_AS_0 = bytes.maketrans(b"-123456789", b"0000000000")

Layer = tuple[Path | bytes, str]  # a data set, and the name of one of its layers


def read_layer(paths: Sequence[Path], source: Source, lines: bool, log: Log) -> Sheet:
    """Read one layer of these data sets, or all the folders of a KML file.

    `lines` says which of a GPX file's layers are wanted: routes and tracks, or waypoints.
    """
    file, suffix = source.file, paths[0].suffix.lower()
    with _refusing_failures(paths[0], file), _offline():
        layers = [layer for path in paths for layer in _layers(path, source, log)]
        frames = [_read(*one, source) for one in _chosen(layers, source, paths, lines)]
    filled = [frame for frame in frames if len(frame)] or frames[:1]
    frame = filled[0] if len(filled) == 1 else pd.concat(filled, ignore_index=True)
    if suffix in (".kml", ".gpx"):
        # These come with a fixed set of fields, mostly blank, that would shadow the user's.
        blank = [c for c in frame if c != "geometry" and frame[c].replace("", None).isna().all()]
        frame = frame.drop(columns=blank).rename(columns=lambda c: c.removeprefix("ogr_"))
    sheet = sheet_of(file, frame)
    if suffix == ".kml" and "visibility" in frame:
        sheet.hidden = sheet.cells.index[(frame["visibility"] == 0).to_numpy()].tolist()
        sheet.account.heed("hidden_rows")
    if suffix in (".dxf", ".dgn") and "Text" in frame:
        is_text = frame["Text"].fillna("").ne("") & (frame.geometry.geom_type == "Point")
        if labels := sheet.leave_out(is_text, "a label of the drawing"):
            log.note("row_left_out", f"{file}: {count(labels, 'text label')} left out.")
    sheet.account.heed("layer", *["encoding"] * (suffix in (".shp", ".dbf", ".geojson", ".json")))
    return sheet


def layer_names(paths: Sequence[Path], file: str) -> list[str]:
    """Give the name of each layer with shapes in these data sets, by which `layer` picks it."""
    names = []
    with _refusing_failures(paths[0], file), _offline():
        for path in paths:
            if _is_json(path):
                names.append(path.stem)
            else:
                names += [name for name, shape in _listed(path, file) if shape]
    return names


@contextmanager
def _refusing_failures(path: Path, file: str) -> Iterator[None]:
    try:
        yield
    except _FAILURES as error:
        reason = re.split(r"[.;] It might", str(error).replace(str(path), file))[0]
        raise refuse(file, f"cannot be read as a layer: {reason}") from None


def sheet_of(file: str, frame: pd.DataFrame) -> Sheet:
    """Give a table in memory, with its geometry if it has any."""
    if not isinstance(frame, gpd.GeoDataFrame) or frame.active_geometry_name is None:
        return Sheet.of(file, frame)
    geometry = frame.geometry.to_numpy()
    _check_vertices(int(shapely.get_num_coordinates(geometry).sum()), file)
    columns = pd.DataFrame(frame).drop(columns=frame.active_geometry_name)
    return Sheet.of(file, columns, shapes=shapely.force_2d(geometry), crs=frame.crs, noun="feature")


def _check_vertices(vertices: int, file: str) -> None:
    if vertices > MAX_VERTICES:
        raise refuse(file, f"has {vertices:,} vertices; the limit is {MAX_VERTICES:,}")


@contextmanager
def _offline() -> Iterator[None]:
    """Keep GDAL from the network and quiet. What matters is checked on the geometry itself."""
    before = {name: pyogrio.get_gdal_config_option(name) for name in OFFLINE}
    pyogrio.set_gdal_config_options(OFFLINE)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        pyogrio.set_gdal_config_options(before)


def _layers(path: Path, source: Source, log: Log) -> list[Layer]:
    if _is_json(path):
        content, name = _json(path, source, log)
        return [(content, name if source.layer == name else path.stem)]
    return [(path.resolve(), name) for name, _ in _listed(path, source.file)]


def _listed(path: Path, file: str) -> list[tuple[str, str | None]]:
    """Give each layer's name and its kind of shape. A plain table has none."""
    if not is_geodatabase(path):
        check_vector_format(head_of(path), file)
    layers = pyogrio.list_layers(path.resolve())
    return [(str(name), shape) for name, shape in layers if name != "layer_styles"]


def _is_json(path: Path) -> bool:
    if path.suffix.lower() in (".geojson", ".json"):
        return True
    return path.is_file() and head_of(path).lstrip(b"\x1e \t\r\n").startswith(b"{")


def _json(path: Path, source: Source, log: Log) -> tuple[bytes, str]:
    """Give a JSON file as UTF-8, which is all that GDAL takes, and the name that it states."""
    file = source.file
    _check_vertices(_positions_in(path), file)
    text = decode(read_bytes(path), file, log, source.encoding).strip()
    check_vector_format(text[:65_536].encode(), file)

    def without_coordinates(member: dict[str, Any]) -> dict[str, Any]:
        crs = member.get("crs")
        if isinstance(crs, dict) and str(crs.get("type")).lower().startswith(("link", "url")):
            raise refuse(file, "its `crs` only points to other data; name the CRS in the file")
        member.pop("coordinates", None)  # this frees each geometry as soon as it is parsed
        return member

    is_sequence = path.suffix.lower() in (".geojsonl", ".geojsons")
    whole = "[" + ",".join(text.replace("\x1e", "").splitlines()) + "]" if is_sequence else text
    content = json.loads(whole, object_hook=without_coordinates)
    collection = content if isinstance(content, dict) else {"features": content}
    features = collection.get("features")
    # GDAL skips a malformed feature in silence. Esri's JSON has no types, and says `fields`.
    if isinstance(features, list) and "fields" not in collection:
        for number, feature in enumerate(features, 1):
            if not isinstance(feature, dict) or feature.get("type") != "Feature":
                raise refuse(file, 'should have "type": "Feature"', f"feature {number}")
    return text.encode(), str(collection.get("name"))


def _positions_in(path: Path) -> int:
    """Count the lists of numbers in a JSON file, without taking the memory to parse it."""
    number, plain = 0, b""
    with path.open("rb") as stream:
        while chunk := stream.read(1 << 24):
            plain = plain[-1:] + chunk.translate(_ALL_DIGITS_AS_0, b" \t\r\n\0")
            number += plain.count(b"[0")
    return number


def _chosen(layers: list[Layer], source: Source, paths: Sequence[Path], lines: bool) -> list[Layer]:
    names, suffixes = [name for _, name in layers], {path.suffix.lower() for path in paths}
    if not layers:
        raise refuse(source.file, "holds no layer")
    if source.layer in names:
        return [layer for layer in layers if layer[1] == source.layer]
    if source.layer and not is_named(paths[0], source):
        raise refuse(source.file, f"has no layer '{source.layer}'; {suggest(source.layer, names)}")
    if suffixes == {".gpx"}:
        wanted = ("routes", "tracks") if lines else ("waypoints",)
        return [layer for layer in layers if layer[1] in wanted]
    if len(layers) > 1 and suffixes != {".kml"}:  # KML's layers are its folders
        raise refuse(source.file, f"holds the layers {listing(names)}; set this input's `layer`")
    return layers


def _read(data: Path | bytes, name: str, source: Source) -> pd.DataFrame:
    has_code_page = isinstance(data, Path) and data.suffix.lower() in (".shp", ".dbf")
    size = data.stat().st_size if isinstance(data, Path) else len(data)
    # pyogrio first makes room for `max_features`, which at our limit is up to 40 MB a field.
    # Hardly any feature takes under 16 bytes, so the limit itself is only a second try.
    for most in sorted({min(size // 16, MAX_FEATURES), MAX_FEATURES}):
        frame: pd.DataFrame = pyogrio.read_dataframe(
            data,
            layer=name if isinstance(data, Path) else None,
            max_features=most + 1,
            on_invalid="fix",
            encoding=source.encoding if has_code_page else None,
        )
        if len(frame) <= most:
            return frame
    raise refuse(source.file, f"has more than the limit of {MAX_FEATURES:,} features")
