"""Work as the public models show it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fairhaul.network.setting import Setting
from fairhaul.network.work import BY_EFFORT, Hardware, Work, work_between
from fairhaul.schema.plan import Plan, Retune
from fairhaul.schema.work import HopSetting, WorkCount, WorkItem, WorkSetting


class Figures(NamedTuple):
    """Of a link's or terminal's worst receiver. None where it was not scored."""

    degradation_db: float | None
    fade_margin_db: float | None


def work_item(
    names: Mapping[str, Any], work: Work, before: tuple[Setting, Figures] | None, after: tuple[Setting, Figures]
) -> WorkItem:
    """`names` holds the fields that say whose work it is."""
    sides = {"before": before and _side(*before), "after": _side(*after)}
    return WorkItem(**names, kinds=list(work.kinds), needs=work.needs, needs_licence=work.needs_licence, **sides)


def work_order(items: Iterable[WorkItem]) -> list[WorkItem]:
    """Remote work first, and within each need the links that gain the most."""

    def gain_db(item: WorkItem) -> float:
        return ((item.before.degradation_db if item.before else None) or 0.0) - (item.after.degradation_db or 0.0)

    return sorted(items, key=lambda item: (BY_EFFORT.index(item.needs), -gain_db(item)))


def count_work(items: Iterable[WorkItem]) -> WorkCount:
    counts = Counter(item.needs for item in items)
    return WorkCount(**{need: counts[need] for need in BY_EFFORT})


def work_of(plan: Plan) -> list[WorkItem]:
    """Release 1.1 listed only retunes, so the work of its plans is told from those."""
    return plan.work or work_order(map(_work_for, plan.retunes))


def _work_for(retune: Retune) -> WorkItem:
    def side(hop: HopSetting) -> tuple[Setting, Figures]:
        return Setting(**hop.model_dump(exclude={"degradation_db"})), Figures(hop.degradation_db, None)

    before, after = side(retune.before), side(retune.after)
    work = work_between(before[0], after[0], Hardware(is_terminal=retune.terminal is not None))
    return work_item(retune.model_dump(exclude={"before", "after"}), work, before, after)


def _side(setting: Setting, figures: Figures) -> WorkSetting:
    return WorkSetting.model_validate(setting._asdict() | figures._asdict())
