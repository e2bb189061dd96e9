"""The numbers of open sites and of open plants are within their limits."""

from collections.abc import Iterator
from dataclasses import replace

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.network import Network
from xl_facloc.solvers.mip.programme import Expression, total
from xl_facloc.solvers.rules.base import Cause, Move, Obstacle, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.wording import counted, listed


class SiteCount(Rule):
    built_in = True

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._least, self._most = network.rules.min_sites, network.rules.max_sites

    def in_force(self) -> bool:
        return self._least > 0 or self._most is not None

    def overall(self, model: Draft) -> None:
        if self._least:
            model.programme.require(total(model.site_open) >= self._least, "minimum sites")
        if self._most is not None:
            model.programme.require(total(model.site_open) <= self._most, "maximum sites")

    def obstacles(self) -> Iterator[Obstacle]:
        yield from _too_many_forced("site", self.network.sites, self._most)
        if self._least > (available := int(self.network.openable.sum())):
            sentence = (
                f"At least {counted(self._least, 'site')} must be open, but only {available} can be. "
                "Lower the number, or add sites."
            )
            yield Cause.FEW_CANDIDATES, sentence

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, min_sites=0, max_sites=None))

    @property
    def scale(self) -> float:
        return 1.0

    def overruns(self, model: Draft) -> Iterator[Expression]:
        """Each as a share of its own limit."""
        yield (self._least - total(model.site_open)) / max(self._least, 1)
        if self._most is not None:
            yield (total(model.site_open) - self._most) / max(self._most, 1)

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        count, exact = int(plan.plan.open_sites.sum()), self._least == self._most
        if count < self._least:
            yield Move("Number of sites" if exact else "Minimum sites", None, self._least, count)
        if self._most is not None and count > self._most:
            yield Move("Number of sites" if exact else "Maximum sites", None, self._most, count)


class PlantCount(Rule):
    built_in = True

    def in_force(self) -> bool:
        return self.network.rules.max_plants is not None

    @property
    def _most(self) -> int:
        assert self.network.rules.max_plants is not None
        return self.network.rules.max_plants

    def overall(self, model: Draft) -> None:
        model.programme.require(total(model.plant_open) <= self._most, "maximum plants")

    def obstacles(self) -> Iterator[Obstacle]:
        return _too_many_forced("plant", self.network.plants, self.network.rules.max_plants)

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, max_plants=None))

    @property
    def scale(self) -> float:
        return max(self._most, 1)

    def overruns(self, model: Draft) -> Iterator[Expression]:
        yield total(model.plant_open) - self._most

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        if (count := int(plan.plan.open_plants.sum())) > self._most:
            yield Move("Maximum plants", None, self._most, count)


def _too_many_forced(kind: str, candidates: Candidates, most: int | None) -> Iterator[Obstacle]:
    forced = candidates.named(candidates.forced_open)
    if most is not None and len(forced) > most:
        sentence = (
            f"The status open is set for {counted(len(forced), kind)} ({listed(forced)}), but at most {most} "
            "may be open. Raise the limit, or clear a status."
        )
        yield Cause.FORCED_OPEN, sentence
