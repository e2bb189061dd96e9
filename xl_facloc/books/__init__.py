"""Workbooks in and out: files here, through calamine and at the level of the zip."""
