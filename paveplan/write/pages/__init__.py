"""What every HTML page shares: the base template, the stylesheet, charts and tables.

A page is one file that asks the network for nothing. Its template extends `base.html`.
"""

from paveplan.write.pages.axes import Axis
from paveplan.write.pages.charts import Band, Series, bar_chart, line_chart
from paveplan.write.pages.page import Table, render_page

__all__ = ["Axis", "Band", "Series", "Table", "bar_chart", "line_chart", "render_page"]
