"""From an outcome to tables, charts and pages. Nothing here knows openpyxl or xlwings."""
