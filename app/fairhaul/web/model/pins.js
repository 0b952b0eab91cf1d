// The pins that the user sets on a plan, for the next one. None of them changes what is on the air today.
//
// A pin on today's channel is `pinned`, and a pin on any other is the link's `wanted`. A terminal has no `wanted`, and
// the paper's algorithm takes none. There, what is on the air can only be held, and the rest gets a first `current`.

import { toKilohertz } from "./carriers.js";
import { isTuned } from "./topology.js";

const ownerOf = ({ link, terminal }) => link ?? terminal;
const fieldOf = ({ link, from }) => (!link ? "frequency_mhz" : from.id === link.a ? "a_to_b_mhz" : "b_to_a_mhz");

export class Pins extends EventTarget {
  #changes = new Map();

  constructor(network) {
    super();
    this.network = network;
  }

  /** How many links and terminals were pinned, moved or released. */
  get size() {
    return this.#changes.size;
  }

  #state(receiver) {
    return { ...ownerOf(receiver), ...this.#changes.get(ownerOf(receiver)) };
  }

  has(receiver) {
    const { pinned, wanted } = this.#state(receiver);
    return Boolean(pinned || wanted);
  }

  /** Under a base plan, `current` is that plan's, and says nothing of today. */
  #isOnAir({ link, terminal }) {
    return !this.network.plan.base_plan_id && (link ? isTuned(link) : Boolean(terminal.current));
  }

  #takesWish({ link }) {
    return Boolean(link) && this.network.plan.parameters.algorithm !== "paper";
  }

  /** Whether it can be pinned to another channel than today's. */
  mayMove(receiver) {
    return this.#takesWish(receiver) || !this.#isOnAir(receiver);
  }

  /** The frequency that a receiver is pinned to, or else its planned one. */
  frequencyMhz(receiver) {
    const { wanted, current } = this.#changes.get(ownerOf(receiver)) ?? {};
    return (wanted ?? current)?.[fieldOf(receiver)] ?? receiver.row.frequency_mhz;
  }

  /** Pins a terminal, or a whole hop. The hop's other direction stays, or moves along if the two are a pair. */
  set(receiver, channel) {
    this.#changes.set(ownerOf(receiver), this.#pin(receiver, channel));
    this.dispatchEvent(new Event("change"));
  }

  #pin(receiver, { frequency_mhz, bandwidth_mhz }) {
    if (!this.mayMove(receiver)) return { pinned: true };
    if (receiver.terminal) return { pinned: true, current: { frequency_mhz, bandwidth_mhz } };
    const tuning = { ...this.#hopTuning(receiver, frequency_mhz), bandwidth_mhz };
    const stays = (way) => !way.row.retuned && way.row.frequency_mhz === tuning[fieldOf(way)];
    if (this.#isOnAir(receiver) && this.network.hops.get(receiver.id).every(stays))
      return { pinned: true, wanted: undefined };
    return this.#takesWish(receiver) ? { wanted: tuning } : { pinned: true, current: tuning };
  }

  #hopTuning(receiver, frequency_mhz) {
    const shift_mhz = frequency_mhz - this.frequencyMhz(receiver);
    const moves = (other) => receiver.row.half || receiver.link.duplex === "tdd" || other.from === receiver.from;
    const tuned = (other) => [fieldOf(other), toKilohertz(this.frequencyMhz(other) + (moves(other) ? shift_mhz : 0))];
    const polarization = receiver.polarization ? "dual" : receiver.row.polarization;
    return { ...Object.fromEntries(this.network.hops.get(receiver.id).map(tuned)), polarization };
  }

  release(receiver) {
    const owner = ownerOf(receiver);
    if (owner.pinned || owner.wanted) this.#changes.set(owner, { pinned: false, wanted: undefined });
    else this.#changes.delete(owner);
    this.dispatchEvent(new Event("change"));
  }

  /** A copy of the plan's topology, with the changes made. */
  appliedTo(topology) {
    const changed = (kind) => {
      const changes = new Map(this.network.topology[kind].map((owner) => [owner.id, this.#changes.get(owner)]));
      return topology[kind].map((owner) => ({ ...owner, ...changes.get(owner.id) }));
    };
    return { ...topology, links: changed("links"), satellite_terminals: changed("satellite_terminals") };
  }
}
