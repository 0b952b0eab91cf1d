from fairhaul.jobs.plans import submit_plan
from fairhaul.jobs.solver_tasks import Outcome
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import LinkResult, Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.store.assignments import LINKS
from fairhaul.store.database import reading, writing
from fairhaul.store.plans import load_plan
from tests.service_harness import chain

NAMES = ["\\N", "back\\slash", 'it\'s "quoted"', "Åre 北 🛰", "?%s:name", "007"]


def result(number):
    name, figure = NAMES[number % len(NAMES)], number / 7 - 1e-13
    figures = ("frequency_mhz", "bandwidth_mhz", "sinr_db", "degradation_db", "rate_mbps", "received_level_dbm")
    return LinkResult(
        link=name,
        from_=name,
        to=str(number),
        carrier=number % 3 or None,
        clear=number % 2 == 0,
        retuned=(None, True, False)[number % 3],
        fade_margin_db=-figure,
        **dict.fromkeys(figures, figure),
    )


def test_thousands_of_rows_with_awkward_names_read_back_exactly_and_in_order(migrated):
    links = [result(number) for number in range(2500)]
    with writing() as session:
        plan = submit_plan(session, PlanRequest(topology=chain(1)))
        plan.status = "succeeded"
        LINKS.insert(session, plan.id, Outcome.of(Plan(status="succeeded", parameters=Parameters(), links=links)).links)
    with reading() as session:
        assert load_plan(session, plan.id).links == links
