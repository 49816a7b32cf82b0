"""The one reader of tables: delimited text, workbooks and GIS layers."""

from paveplan.read.tables.read import is_geodatabase, read_table
from paveplan.read.tables.table import Table

__all__ = ["Table", "is_geodatabase", "read_table"]
