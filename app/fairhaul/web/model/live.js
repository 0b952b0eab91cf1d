// The jobs on a live network: audit it, try channels for one hop, and plan it again with a wish.

import { call, path, withQuery } from "../lib/api.js";
import { ONLY_WISHES, isAudit, isUnmended, liveParameters, ownParameters, parametersAfter } from "./settings.js";
import { bare, isWished, untuned, withLink } from "./topology.js";
import { withWaiting, without } from "./waiting.js";

/** The vendor patterns that came with a request, by plan. The service does not give them back. */
const antennasOf = new Map();

/** Queues a plan, and resolves to its route. `select` names a receiver to open it on. */
export async function submit(request, { signal, select } = {}) {
  const plan = await call("plans", { method: "POST", query: { wait: 0 }, json: request, signal });
  if (request.antennas) antennasOf.set(plan.id, request.antennas);
  return withQuery(path`/plans/${plan.id}`, select);
}

/** The members of a request that name a topology less `leftOut`. The whole is stored, so that they are not lost. */
async function networkWithout(topology, leftOut, signal) {
  if (!leftOut.links.length && !leftOut.terminals.length)
    return topology.id ? { topology_id: topology.id, topology_revision: topology.revision } : { topology };
  const whole = topology.id ? topology : await call("topologies", { method: "POST", json: topology, signal });
  return { topology: without(whole, leftOut) };
}

/** Starts an audit of what is on the air. Resolves to its route. */
export async function startAudit(given, { parameters, antennas, signal, select } = {}) {
  const topology = given.id ? given : bare(given);
  const network = await networkWithout(topology, untuned(topology), signal);
  const job = liveParameters(parameters, { algorithm: "as_is" });
  return submit({ ...network, antennas, parameters: job }, { signal, select });
}

/** What can be done from a plan. `waiting` has the links and terminals of its network that it leaves out. */
export class Jobs {
  constructor(plan, waiting, pins) {
    Object.assign(this, { plan, waiting, pins });
  }

  /** As it was stored: the plan's own topology may have a base plan written into it. */
  async #pinnedNetwork() {
    const { topology_id, topology_revision } = this.plan;
    const stored = await call(path`topologies/${topology_id}`, { query: { revision: topology_revision } });
    const whole = withWaiting(bare(stored), this.waiting);
    return this.pins?.appliedTo(whole) ?? whole;
  }

  /** What waits is left out of the next plan too, unless a channel is wanted for it. */
  async #request(whole, waitingLinks = this.waiting.links) {
    const ids = new Set(waitingLinks.map(({ id }) => id));
    const links = untuned(whole).links.filter((link) => ids.has(link.id) && !isWished(link));
    const leftOut = { links, terminals: this.waiting.terminals };
    return { ...(await networkWithout(whole, leftOut)), antennas: antennasOf.get(this.plan.id) };
  }

  /** The members of a request that name the network of the next plan. */
  async nextNetwork() {
    if (this.pins?.size || this.waiting.links.some(isWished)) return this.#request(await this.#pinnedNetwork());
    const { id, topology_id, topology_revision } = this.plan;
    return { topology_id, topology_revision, antennas: antennasOf.get(id) };
  }

  /** A link that the plan lacks is tried, and nothing is stored. */
  candidatesOf(link, { isNew, signal }) {
    const question = isNew ? { method: "POST", json: link } : { query: { link: link.id } };
    return call(path`plans/${this.plan.id}/candidates`, { ...question, signal });
  }

  async #withWish(link, wanted) {
    const whole = await this.#pinnedNetwork();
    const isPlanned = !this.waiting.links.some(({ id }) => id === link.id);
    const stored = isPlanned && whole.links.find(({ id }) => id === link.id);
    return withLink(whole, { ...(stored || link), wanted });
  }

  #planAgain(network) {
    const { parameters, base_plan_id } = this.plan;
    const job = isAudit(this.plan)
      ? liveParameters(parameters, { profile: "mend", ...ONLY_WISHES })
      : { ...ownParameters(parameters), profile: parameters.profile };
    return submit({ ...network, base_plan_id, parameters: job });
  }

  /** Plans again with a candidate as the link's `wanted`. From an audit, nothing else changes. Resolves to a route. */
  async wish(link, { a_to_b_mhz, b_to_a_mhz, bandwidth_mhz, polarization }) {
    const whole = await this.#withWish(link, { a_to_b_mhz, b_to_a_mhz, bandwidth_mhz, polarization });
    return this.#planAgain(await this.#request(whole));
  }

  /** Does the same job without the link's wish. A hop that is not on the air then waits. Resolves to a route. */
  async takeBack(link) {
    const { plan, waiting } = this;
    const whole = await this.#withWish(link, undefined);
    const isToday = isAudit(plan) || (isUnmended(plan) && !whole.links.some(({ wanted }) => wanted));
    if (isToday) return startAudit(whole, { parameters: parametersAfter(plan), antennas: antennasOf.get(plan.id) });
    return this.#planAgain(await this.#request(whole, [...waiting.links, link]));
  }
}
