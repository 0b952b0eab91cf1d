// The jobs on a live network: audit it, mend it, and find a channel for one hop.

import { Problem, call, follow, path, withQuery } from "../lib/api.js";
import { liveParameters } from "./settings.js";
import { asPlanned, bare, isAllTuned, onTheAir, usualTuning, withLink } from "./topology.js";

/** The vendor patterns that came with a request, by plan. The service does not give them back. */
const antennasOf = new Map();

/** Queues a plan, and resolves to it as it stands. */
export async function submit(request, signal) {
  const plan = await call("plans", { method: "POST", query: { wait: 0 }, json: request, signal });
  if (request.antennas) antennasOf.set(plan.id, request.antennas);
  return plan;
}

/** The members of a request that name a plan's network. */
export function networkOf({ id, topology_id, topology_revision }) {
  return { topology_id, topology_revision, antennas: antennasOf.get(id) };
}

/** The query that names the whole network, beside a plan of the part that is on the air. */
export const wholeQuery = (whole) => (whole ? { network: whole.id, revision: whole.revision } : {});

/** Starts an audit of a topology, which is stored first unless it has an `id`. Resolves to the route of the audit. */
export async function startAudit(topology, { parameters, antennas, signal, select } = {}) {
  const whole = topology.id ? topology : await call("topologies", { method: "POST", json: bare(topology), signal });
  const complete = isAllTuned(whole);
  const network = complete
    ? { topology_id: whole.id, topology_revision: whole.revision }
    : { topology: onTheAir(whole) };
  const job = liveParameters(parameters, { algorithm: "as_is" });
  const plan = await submit({ ...network, antennas, parameters: job }, signal);
  return withQuery(path`/plans/${plan.id}`, { ...wholeQuery(!complete && whole), ...select });
}

/** What can be done from a live plan. `whole` is the stored network, if the plan holds only its part on the air. */
export class LiveJobs {
  constructor({ plan, topology }, whole, pins) {
    Object.assign(this, { plan, topology, whole, pins });
  }

  /** Resolves to the route of the mended plan. An undefined `max_retunes` allows any number. */
  async mend(max_retunes) {
    const { plan, pins } = this;
    const stored = networkOf(plan);
    const request = {
      ...(pins.size ? { topology: pins.topology(), antennas: stored.antennas } : stored),
      base_plan_id: plan.base_plan_id ?? undefined,
      parameters: liveParameters(plan.parameters, { max_retunes }),
    };
    return withQuery(path`/plans/${(await submit(request)).id}`, wholeQuery(this.whole));
  }

  candidatesOf(link, signal, plan = this.plan) {
    return call(path`plans/${plan.id}/candidates`, { query: { link: link.id }, signal });
  }

  /** For a link that the plan lacks. Resolves to `{items, tolerance_db}`, or to no items and a `refusal`. */
  async candidatesOfNew(link, signal) {
    const { bandwidth_mhz, polarization } = link.current ?? {};
    const free = { ...link, pinned: false, current: link.current && { bandwidth_mhz, polarization } };
    const planned = asPlanned(this.topology, this.plan);
    const found = await this.#tryOut(planned, free, { max_retunes: 0 }, signal);
    const plain = !link.current && !link.carriers && !link.duplex && link.bidirectional !== false;
    const usual = found.refusal && plain && usualTuning(planned, link.band);
    if (!usual) return found;
    // With no legal channel there is no plan to ask. An audit with the hop on any channel can say what each one breaks.
    const current = { ...usual, polarization: link.polarization ?? "vertical" };
    return this.#tryOut(planned, { ...free, current }, { algorithm: "as_is" }, signal);
  }

  async #tryOut(topology, link, job, signal) {
    const trial = await submit({
      topology: withLink(topology, link),
      antennas: antennasOf.get(this.plan.id),
      parameters: liveParameters(this.plan.parameters, job),
    });
    try {
      const { status, error } = await follow(path`plans/${trial.id}`, signal, () => {});
      if (status === "infeasible") return { items: [], refusal: error.detail };
      if (status !== "succeeded") throw new Problem(409, { detail: error?.detail ?? "The search was cancelled." });
      return await this.candidatesOf(link, signal, trial);
    } finally {
      // The trial only served this question. If it cannot be deleted, it stays among the stored plans and does no harm.
      call(path`topologies/${trial.topology_id}`, { method: "DELETE", query: { delete_plans: true } }).catch(() => {});
    }
  }

  /** Stores the planned network with a link on a candidate's channel. Resolves to the route of its audit. */
  pick(link, { a_to_b_mhz, b_to_a_mhz, bandwidth_mhz, polarization }) {
    const { plan } = this;
    const current = { a_to_b_mhz, b_to_a_mhz, bandwidth_mhz, polarization: polarization ?? link.current?.polarization };
    const changed = withLink(asPlanned(this.whole ?? this.topology, plan), { ...link, current });
    const select = { link: link.id };
    return startAudit(changed, { parameters: plan.parameters, antennas: antennasOf.get(plan.id), select });
  }
}
