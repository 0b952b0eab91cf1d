// The pins that the user sets on a plan, for the next one. Each is a change to a link or terminal of the topology.

import { toKilohertz } from "./carriers.js";
import { bare } from "./topology.js";

const ownerOf = ({ link, terminal }) => link ?? terminal;
const fieldOf = ({ link, from }) => (from.id === link.a ? "a_to_b_mhz" : "b_to_a_mhz");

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

  #state(owner) {
    return this.#changes.has(owner) ? { ...owner, ...this.#changes.get(owner) } : owner;
  }

  has(receiver) {
    return Boolean(this.#state(ownerOf(receiver)).pinned);
  }

  /** The frequency that a receiver is pinned to, or else its planned one. */
  frequencyMhz(receiver) {
    if (!this.has(receiver)) return receiver.row.frequency_mhz;
    const { current } = this.#state(ownerOf(receiver));
    return current[receiver.terminal ? "frequency_mhz" : fieldOf(receiver)];
  }

  /** Pins a terminal, or a whole hop. The hop's other direction stays, or moves along if the two are a pair. */
  set(receiver, { frequency_mhz, bandwidth_mhz }) {
    const current = receiver.terminal ? { frequency_mhz } : this.#hopTuning(receiver, frequency_mhz);
    this.#changes.set(ownerOf(receiver), { pinned: true, current: { ...current, bandwidth_mhz } });
    this.dispatchEvent(new Event("change"));
  }

  #hopTuning(receiver, frequency_mhz) {
    const shift_mhz = frequency_mhz - this.frequencyMhz(receiver);
    const moves = (other) => receiver.row.half || other.from === receiver.from;
    const tuned = (other) => [fieldOf(other), toKilohertz(this.frequencyMhz(other) + (moves(other) ? shift_mhz : 0))];
    const polarization = receiver.polarization
      ? "dual"
      : (receiver.row.polarization ?? receiver.link.current?.polarization);
    return { ...Object.fromEntries(this.network.hops.get(receiver.id).map(tuned)), polarization };
  }

  release(receiver) {
    const owner = ownerOf(receiver);
    if (owner.pinned) this.#changes.set(owner, { pinned: false });
    else this.#changes.delete(owner);
    this.dispatchEvent(new Event("change"));
  }

  /** The topology with the changes made. */
  topology() {
    const topology = bare(this.network.topology);
    const changed = (owners) => owners.map((owner) => this.#state(owner));
    return { ...topology, links: changed(topology.links), satellite_terminals: changed(topology.satellite_terminals) };
  }
}
