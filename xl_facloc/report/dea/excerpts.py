"""What a summary shows of DEA's tables."""

from dataclasses import replace

from xl_facloc.report.content import Report, Table
from xl_facloc.report.dea.advice import ADVICE
from xl_facloc.report.dea.appraisal import during
from xl_facloc.report.dea.tables import MALMQUIST, SCORES

_MOST_ADVICE = 3
_FURTHER = ("Scale efficiency", "Returns", "Cross-efficiency")


def dea_excerpts(report: Report, most_columns: int) -> list[Table]:
    """Under their titles. With periods, they are of the last."""
    if SCORES not in report.tables:
        return []
    period = report.last_period if report.model == "dea" else ""
    scores, when = _of(report.tables[SCORES], "Period", period), during(period)
    headers = [each for each in scores.columns if each != "Peers" and not (period and each == "Period")]
    parts = {SCORES: headers}
    if len(headers) > most_columns:
        further = [each for each in headers if each in ("Unit", "Period", *_FURTHER)]
        parts = {SCORES: [each for each in headers if each not in _FURTHER], "Further scores": further}
    found = [replace(scores.excerpt(part, len(scores.rows)), name=title + when) for title, part in parts.items()]
    if MALMQUIST in report.tables:
        found.append(_of(report.tables[MALMQUIST], "To", period))
    if ADVICE in report.tables:
        found.append(_least_efficient(scores, _of(report.tables[ADVICE], "Period", period)))
    return [table for table in found if table.rows]


def _of(table: Table, header: str, period: str) -> Table:
    if not period:
        return table
    at = table.columns.index(header)
    return replace(table, rows=[row for row in table.rows if row[at] == period])


def _least_efficient(scores: Table, advice: Table) -> Table:
    lines = zip(scores.column("Rank"), scores.column("Efficient"), advice.column(ADVICE), strict=True)
    behind = sorted((line for line in lines if line[1] == "no"), key=lambda line: -int(line[0] or 0))
    rows = [(sentence,) for *_, sentence in behind[:_MOST_ADVICE]]
    return Table("The least efficient", (ADVICE,), [*rows], is_prose=True)
