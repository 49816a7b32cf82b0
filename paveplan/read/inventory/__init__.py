"""From an agency's table of road sections to the figures that a plan needs."""

from paveplan.read.inventory.model import Inventory, InventoryOptions
from paveplan.read.inventory.read import read_inventory

__all__ = ["Inventory", "InventoryOptions", "read_inventory"]
