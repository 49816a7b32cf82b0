"""Load, plan and evaluate, and a plan's report, workbook and layer."""
