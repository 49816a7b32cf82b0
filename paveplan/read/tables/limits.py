"""The largest inputs that are read, checked before memory is spent on them."""

from zipfile import ZipFile

from deterioration.errors import refuse

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_PACKING_RATIO = 200
MAX_ARCHIVE_MEMBERS = 10_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000

# Below this size, a file that packs very well is harmless.
_RATIO_APPLIES_FROM_BYTES = 50_000_000
_SPREAD_APPLIES_FROM_CELLS = 10_000_000
_MAX_SPREAD = 20
_REMEDY = "Export only the rows and columns that the plan needs"


def check_file_size(file_name: str, size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        problem = f"{size_bytes / 1e6:,.0f} MB is over the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB"
        raise refuse(file_name, problem, _REMEDY)


def check_archive(file_name: str, archive: ZipFile) -> None:
    """Check the sizes that the archive declares. zipfile never unpacks more than those."""
    members = archive.infolist()
    if len(members) > MAX_ARCHIVE_MEMBERS:
        problem = f"it holds {len(members):,} files, over the limit of {MAX_ARCHIVE_MEMBERS:,}"
        raise refuse(file_name, problem, _REMEDY)
    unpacked = sum(member.file_size for member in members)
    packed = sum(member.compress_size for member in members)
    if unpacked > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB"
        remedy = _REMEDY
    elif unpacked > max(_RATIO_APPLIES_FROM_BYTES, MAX_PACKING_RATIO * packed):
        limit = f"{MAX_PACKING_RATIO} times its packed size"
        remedy = "Unzip it, or save the table as CSV, and give that file"
    else:
        return
    problem = f"it unpacks to {unpacked / 1e6:,.0f} MB, over the limit of {limit}"
    raise refuse(file_name, problem, remedy)


def check_shape(file_name: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        problem = (
            f"{rows:,} rows by {columns:,} columns is over the limit of "
            f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
        )
        raise refuse(file_name, problem, f"{_REMEDY}, and delete stray cells far from the table")


def check_spread(file_name: str, rows: int, columns: int, cells: int) -> None:
    """Refuse a sparse grid, whose blank cells would take as much memory as filled ones."""
    if rows * columns > max(_SPREAD_APPLIES_FROM_CELLS, _MAX_SPREAD * cells):
        problem = f"its {cells:,} cells are spread over {rows:,} rows and {columns:,} columns"
        raise refuse(file_name, problem, "Delete the stray cells far from the table")
