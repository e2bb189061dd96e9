"""Puts together what is said of the units, by themselves or beside the plan that their scores serve."""

from dataclasses import replace

from xl_facloc.model.findings import Findings
from xl_facloc.model.goals import EFFICIENCY
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report.account import Account
from xl_facloc.report.content import Table
from xl_facloc.report.dea import sentences, tables
from xl_facloc.report.dea.advice import advice_table
from xl_facloc.report.dea.appraisal import Appraisal
from xl_facloc.report.dea.notes import on_the_goal, on_the_scores, on_weights_and_targets
from xl_facloc.report.sentences import nothing_found


def appraised(problem: Problem, outcome: Outcome, findings: Findings) -> Appraisal | None:
    if problem.units is None or outcome.scores is None or outcome.status not in ("optimal", "feasible"):
        return None
    return Appraisal(problem.units, outcome.scores, findings.dea)


def account_of_units(problem: Problem, outcome: Outcome, found: Appraisal | None, notes: list[str]) -> Account:
    if found is None:
        decision, proof = nothing_found(outcome, "No unit can be scored, as the Weight limits contradict the data.")
        return Account(decision, proof, f"{decision} {proof}", [])
    notes += [*on_the_scores(found, problem.extras.cross_efficiency), *on_weights_and_targets(found)]
    listing = [*_scores(found), advice_table(found), tables.weights_table(found), tables.peers_table(found)]
    if any(each.exact for each in found.units.measures):
        listing.append(tables.targets_table(found))
    is_whole = outcome.status == "optimal"
    proof, caveat = (sentences.PROVEN, None) if is_whole else (sentences.PARTLY_SCORED, sentences.PARTLY_SCORED)
    merits = sentences.headline(found)
    own = Account(sentences.decision(found), proof, caveat, listing, merits=merits, last_period=found.last_period)
    return _qualified(own, found)


def with_scores(plan: Account, problem: Problem, found: Appraisal, notes: list[str]) -> Account:
    notes += on_the_scores(found, problem.extras.cross_efficiency)
    if any(goal.name == EFFICIENCY for goal in problem.goals):
        notes += on_the_goal(found.units)
    return _qualified(replace(plan, tables=[*plan.tables, *_scores(found)]), found)


def _scores(found: Appraisal) -> list[Table]:
    scores = tables.scores_table(found)
    return [scores, tables.malmquist_table(found)] if found.units.periods else [scores]


def _qualified(account: Account, found: Appraisal) -> Account:
    if not (doubt := " ".join(sentences.doubts(found))):
        return account
    return replace(account, proof=f"{account.proof} {doubt}", caveat=account.caveat or doubt)
