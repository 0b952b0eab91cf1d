"""Prints each kernel's number of signatures after the warm-up, and again after the requests on standard input."""

import json
import sys

from fairhaul.compiled import KERNELS
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import link_budget
from fairhaul.engine.solve import solve
from fairhaul.engine.warm import warm_up
from fairhaul.schema.validation import parse_request


def counts():
    return [len(kernel.signatures) for kernel in KERNELS]


if __name__ == "__main__":
    warm_up()
    before = counts()
    for request in map(parse_request, json.load(sys.stdin)):
        result = solve(request)
        for row in result.links[:1]:
            link_budget(
                Deployment.of(request, result), link=row.link, from_site=row.from_, polarization=row.polarization
            )
        for row in result.satellite_links[:1]:
            link_budget(Deployment.of(request, result), terminal=row.terminal)
    print(json.dumps([before, counts()]))
