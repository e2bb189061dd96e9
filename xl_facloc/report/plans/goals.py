"""The goals' deviations beside those of the DEA-only choice: Fang and Li's Tables 4 and 5."""

from xl_facloc.model.goals import EFFICIENCY
from xl_facloc.model.outcome import Outcome
from xl_facloc.report.content import BY_ROW, SCORE, Columns, Table


def goal_tables(outcome: Outcome, notes: list[str]) -> list[Table]:
    assert outcome.found.best is not None
    plan, results = outcome.found.best, outcome.attainments
    columns: Columns = {
        "Goal": [each.goal.name for each in results],
        "Priority": [each.goal.priority for each in results],
        "Weight": [each.goal.weight for each in results] if any(each.goal.weight != 1 for each in results) else None,
        "Direction": [each.goal.direction for each in results],
        "Target": [each.target for each in results],
        "Achieved": [each.achieved for each in results],
        "Deviation": [each.deviation for each in results],
        "Met": [each.met for each in results],
        "DEA-only deviation": [each.deviation for each in outcome.dea_only_attainments] or None,
    }
    tables = [
        Table.of("Goals", columns, dict.fromkeys(["Target", "Achieved", "Deviation", "DEA-only deviation"], BY_ROW))
    ]
    if any(each.goal.name == EFFICIENCY for each in results):
        notes.append(
            "Efficiency is shown as a total over the open sites: its target is the average wanted times their number."
        )
    if outcome.dea_only is not None:
        selection: Columns = {
            "Site": plan.network.sites.names,
            "Efficiency": outcome.site_scores,
            "In the plan": plan.plan.open_sites,
            "In the DEA-only choice": outcome.dea_only.plan.open_sites,
        }
        tables.append(Table.of("Selection", selection, {"Efficiency": SCORE}))
    return tables
