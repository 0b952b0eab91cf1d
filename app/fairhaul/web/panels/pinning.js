// Pins a link or terminal to a carrier, for the next plan.

import { button, fill, h, select } from "../lib/dom.js";
import { channelName, count } from "../lib/format.js";
import { channelsFor } from "../model/carriers.js";
import { planButton } from "../sidebar/planner.js";

export function pinControls(pins, receiver, parameters, signal) {
  const mayMove = pins.mayMove(receiver);
  const channels = mayMove ? channelsFor(receiver, parameters) : [receiver.row];
  const choices = channels.map((channel, index) => [index, channelName(channel)]);
  const tuned = channels.findIndex(
    ({ frequency_mhz }) => Math.abs(frequency_mhz - pins.frequencyMhz(receiver)) < 0.002,
  );
  const pin = () => pins.set(receiver, channels[channel.value]);
  const channel = select(choices, tuned, {
    "aria-label": "Carrier to pin to",
    onchange: () => pins.has(receiver) && pin(),
  });
  const toggle = button("", "", () => (pins.has(receiver) ? pins.release(receiver) : pin()));
  const hint = h("small");
  const other = receiver.row.half ? "The other direction follows, as its pair." : "The other direction is held too.";
  function update() {
    toggle.textContent = pins.has(receiver) ? "Unpin" : "Pin";
    hint.textContent = pins.has(receiver) && receiver.link && receiver.link.bidirectional !== false ? other : "";
  }
  pins.addEventListener("change", update, { signal });
  update();
  const choice =
    channels.length > 1
      ? [h("span", "Carrier"), channel]
      : h("span", `Hold it on ${mayMove ? "this" : "today’s"} channel`);
  return h("section", { "aria-label": "Pin" }, h("div.inline", choice, toggle), hint);
}

/** Holds the button that replans, while there are pins to apply. */
export function replanOffer(pins) {
  const offer = h("span");
  pins.addEventListener("change", () =>
    fill(offer, pins.size > 0 && planButton(`Replan with ${count(pins.size, "change")}`)),
  );
  return offer;
}
