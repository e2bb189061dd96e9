"""The versions of the product and of its workbook format."""

VERSION = "0.1.0"
FORMAT_VERSION = 1
FINGERPRINT = "Input fingerprint"
"""The label on the Summary, by which `check` finds what a result was solved from."""
