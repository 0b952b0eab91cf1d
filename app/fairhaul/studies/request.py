"""Reads a study request, reporting every fault at once."""

from collections.abc import Collection, Iterator

from fairhaul.errors import Fault
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.study import StudyRequest
from fairhaul.schema.validation import refuse
from fairhaul.schema.validation.checks import request_faults, source_faults
from fairhaul.schema.validation.partial import entries, guarded, read_model, readable, replaced

_DEFAULT_COUNTS = range(3, 9)


def parse_study(data: object, *, known_antennas: Collection[str] = ()) -> StudyRequest:
    study, faults = read_model(StudyRequest, data)
    checked = readable(lambda: widest_request(study)) or study
    refuse(
        faults,
        source_faults(study),
        request_faults(checked, known_antennas, resolved=False, algorithms=readable(lambda: named_algorithms(study))),
        *map(guarded, (_repeats(study, "carrier_counts"), _repeats(study, "algorithms"))),
        *map(guarded, (_missing_counts(study), _target(study))),
    )
    return study


def carrier_counts(study: StudyRequest) -> list[int]:
    most = study.parameters.carriers.most
    return study.carrier_counts or [count for count in _DEFAULT_COUNTS if count <= most] or list(range(1, most + 1))


def named_algorithms(study: StudyRequest) -> list[Algorithm]:
    """The algorithms that the request asks for by name, if any."""
    if study.algorithms is not None:
        return [name for name in study.algorithms if isinstance(name, str)]
    return [study.parameters.algorithm] if "algorithm" in study.parameters.model_fields_set else []


def widest_request(study: StudyRequest) -> PlanRequest:
    """The plan request with the most carriers. If it is sound, so are those with fewer."""
    carriers = study.parameters.carriers
    counts = [count for count in carrier_counts(study) if _offers(carriers, count)]
    changes = {"carriers": carriers.with_count(max(counts, default=1)), "target": None, "algorithm": "fair"}
    return replaced(study, parameters=replaced(study.parameters, **changes))


def _offers(carriers: Carriers, count: object) -> bool:
    return isinstance(count, int) and count <= carriers.most


def _repeats(study: StudyRequest, field: str) -> Iterator[Fault]:
    values = entries(study, field)
    for index, value in enumerate(values):
        if value in values[:index]:
            yield Fault(f"/{field}/{index}", f"{value!r} is repeated")


def _missing_counts(study: StudyRequest) -> Iterator[Fault]:
    most = study.parameters.carriers.most
    for index, count in enumerate(entries(study, "carrier_counts")):
        if isinstance(count, int) and count > most:
            yield Fault(f"/carrier_counts/{index}", f"parameters.carriers allow a count of at most {most}, not {count}")


def _target(study: StudyRequest) -> Iterator[Fault]:
    if study.parameters.target is not None:
        yield Fault("/parameters/target", "a target chooses the carrier count itself, so a study cannot take one")
