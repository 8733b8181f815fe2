"""Tells what kind of data a file holds, and keeps GDAL to formats that hold their data themselves.

Some formats only point to other files or to servers, and GDAL knows them by their content under
any name. It starts to follow them as it opens a file, so what is allowed is settled before that.
"""

import re
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path

from resagis.errors import refuse


class Format(IntEnum):
    """The kinds of file, in the order in which an archive's members are preferred."""

    LAYER = 1
    RASTER = 2
    WORKBOOK = 3
    TEXT = 4
    UNKNOWN = 5


RASTER_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}
_SUFFIXES = {
    Format.LAYER: [
        *(
            ".shp",
            ".dbf",
            ".gpkg",
            ".sqlite",
            ".gdb",
            ".fgb",
            ".mif",
            ".dxf",
            ".dgn",
            ".osm",
            ".pbf",
        ),
        *(".geojson", ".json", ".geojsonl", ".geojsons", ".topojson", ".kml", ".gpx", ".gml"),
    ],
    Format.RASTER: list(RASTER_DRIVERS),
    Format.WORKBOOK: [".xlsx", ".xlsm", ".xls", ".ods"],
    Format.TEXT: [".csv", ".tsv", ".tab", ".txt", ".dat", ".metar", ""],
}
_SIDECARS = {
    ".shp": (".dbf", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".asc": (".prj",),
    ".tif": (".tfw",),
    ".tiff": (".tfw",),
}
# A raster's scale and mask; and the log that alone has the edits saved to an open GeoPackage.
_APPENDED = (".aux.xml", ".msk", "-wal")

_HEAD = 65_536  # bytes; GDAL goes by fewer than these
_XML_PROLOGUE = rb"(\s*<(\?[^>]*|!--.*?--)>)*\s*"
# How a file starts, for each vector driver that is allowed.
_VECTOR_DRIVERS = {
    "ESRI Shapefile": rb"\0\0\x27\x0a|[\x03\x30\x83\x8b].[\x01-\x0c]",
    "GPKG and SQLite": rb"SQLite format 3\0",
    "FlatGeobuf": rb"fgb\x03",
    "GeoJSON and its kin": rb"\s*\x1e?\{",
    "KML, GPX, GML and OSM": _XML_PROLOGUE + rb"<(\w+:)?(kml|Document|gpx|\w*Collection|osm)\b",
    "OSM as PBF": rb"\0\0\0.\x0a\x09OSMHeader",
    "DXF": rb"\s*(999\s+[^\n]*\s+)*0\s+SECTION|AutoCAD Binary DXF",
    "DGN": rb"[\x08\xc8]\x09\xfe\x02",
    "MapInfo File": rb"\s*(!table.*?Type\s+(NATIVE|DBF)|Version\s+\d)",
}
_POINTERS = re.compile(
    rb"<\s*(OGRVRTDataSource|VRTDataset|OGRWFSDataSource|GDAL_WM|GDALTileIndex)|WFS_Capabilities"
    rb'|gdal_streamed|IsSeamless"\s*=\s*"true|CREATE\s+VIRTUAL\s+TABLE[^(]*VirtualOGR',
    re.I,
)
# A second guard, for whatever a file of an allowed format may refer to.
OFFLINE = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",  # the only remote file that may be opened
    "GDAL_HTTP_PROXY": "none://",  # not a kind of proxy, so a request ends before it connects
    "GDAL_HTTPS_PROXY": "none://",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_DOWNLOAD_WFS_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
}


def is_geodatabase(path: Path) -> bool:
    return path.suffix.lower() == ".gdb" and path.is_dir()


def format_of(path: Path) -> Format:
    """Tell a file's kind by its name. A .tab file is MapInfo's only if it starts as one."""
    suffix = path.suffix.lower()
    if suffix == ".tab" and head_of(path).lstrip().lower().startswith(b"!table"):
        return Format.LAYER
    return next((kind for kind, known in _SUFFIXES.items() if suffix in known), Format.UNKNOWN)


def files_of(path: Path) -> list[Path]:
    """Give the files that make up a data set: a shapefile has several, a geodatabase many."""
    if is_geodatabase(path):
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    # A link may stand apart from the sidecars of the file that it leads to.
    beside = [one for there in dict.fromkeys([path, path.resolve()]) for one in _sidecars(there)]
    distinct: dict[Path, Path] = {}
    for file in filter(Path.is_file, [path, *beside]):
        distinct.setdefault(file.resolve(), file)
    return list(distinct.values())


def _sidecars(path: Path) -> Iterator[Path]:
    """Yield the files beside this one that GDAL reads with it, and that hold anything."""
    names = [path.stem + end for end in _SIDECARS.get(path.suffix.lower(), ())]
    for name in (*names, *(path.name + end for end in _APPENDED)):
        in_capitals = path.stem + name.removeprefix(path.stem).upper()
        for one in map(path.with_name, (name, in_capitals)):
            if one.is_file() and one.stat().st_size:
                yield one
                break


def head_of(path: Path) -> bytes:
    """Give the start of a file, without a byte-order mark."""
    with path.open("rb") as stream:
        return stream.read(_HEAD).removeprefix(b"\xef\xbb\xbf")


def check_not_a_pointer(head: bytes, file: str) -> None:
    """Refuse a file that starts like this if it names other data in place of holding any."""
    if _POINTERS.search(head):
        raise refuse(
            file, "only points to other data; save the data itself, as a GeoPackage or GeoTIFF"
        )


def check_vector_format(head: bytes, file: str) -> None:
    """Refuse a file that starts like this unless one of the allowed drivers will open it."""
    check_not_a_pointer(head, file)
    if not any(re.match(start, head, re.I | re.S) for start in _VECTOR_DRIVERS.values()):
        raise refuse(
            file,
            "cannot be read as a layer: it is not in a format that is read; save it as a "
            "GeoPackage, or a table as .csv or .xlsx",
        )
