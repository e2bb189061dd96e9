"""A report laid out on sheets, for a file and a live workbook alike."""
