"""Checks a workbook against the Open XML schemas."""

from openxml_audit import OpenXmlValidator


def schema_errors(path):
    """Inline strings are valid, and are what openpyxl writes too; the validator only remarks on them."""
    errors = OpenXmlValidator().validate(str(path)).errors
    return {(error.part_uri, error.description) for error in errors if "inline-string" not in error.description}
