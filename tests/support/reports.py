"""Looks things up in a report."""

from xl_facloc.report.pages.headline import figures


def rows(report, name, *headers):
    return [tuple(row[header] for header in headers) for row in report.tables[name].records()]


def headline(report):
    return {each.label: each.value for each in figures(report)}


def chart(report, title):
    return next(each for each in report.charts if each.title == title)
