"""Writing into an .xlsx file as XML, part by part. `live` does the same for an open workbook. Start at `graft.py`."""
