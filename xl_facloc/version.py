"""The versions of the product and of its workbook format."""

VERSION = "0.1.0"
FORMAT_VERSION = 1
