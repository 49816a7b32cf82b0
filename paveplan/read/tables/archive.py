"""Taking one table out of a zip file."""

import shutil
from pathlib import Path, PurePosixPath
from zipfile import ZipFile, ZipInfo

from deterioration.errors import refuse
from paveplan.read.tables.names import named_part, only_part

# Text files come last, since a zipped layer often has a readme or a list of codes beside it.
_TABLE_SUFFIXES = ((".shp", ".gpkg", ".geojson"), (".csv", ".tsv", ".xlsx"), (".json", ".txt"))
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def unpack_table(file_name: str, archive: ZipFile, layer: str | None, folder: Path) -> Path:
    """Writes the table's files to `folder`, under names of our own, and returns the main one."""
    members = {
        PurePosixPath(member.filename.replace("\\", "/")): member
        for member in archive.infolist()
        if not member.is_dir() and "__MACOSX" not in member.filename
    }
    chosen = _choose(file_name, members, layer)
    suffix = chosen.suffix.lower()
    wanted = _SHAPEFILE_PARTS if suffix == ".shp" else (suffix,)
    for name, member in members.items():
        same_stem = str(name.with_suffix("")).lower() == str(chosen.with_suffix("")).lower()
        if name.suffix.lower() in wanted and same_stem:
            target = folder / f"table{name.suffix.lower()}"
            with archive.open(member) as packed, target.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
    return folder / f"table{suffix}"


def _choose(
    file_name: str, members: dict[PurePosixPath, ZipInfo], layer: str | None
) -> PurePosixPath:
    for suffixes in _TABLE_SUFFIXES:
        found = [name for name in members if name.suffix.lower() in suffixes]
        tables = {name.stem: name for name in found}
        if len(tables) < len(found):
            tables = {str(name): name for name in found}
        if len(found) == 1 and found[0].suffix.lower() == ".gpkg":
            return found[0]  # `layer` then names a layer inside it
        if tables and layer is not None:
            return tables[named_part(file_name, "layer", layer, list(tables))]
        if tables:
            sizes = {label: members[name].file_size for label, name in tables.items()}
            return tables[only_part(file_name, "layer", sizes)]
    remedy = "Export the table as CSV, XLSX, GeoJSON, a shapefile or a GeoPackage"
    raise refuse(file_name, "it holds no table in a format that paveplan reads", remedy)
