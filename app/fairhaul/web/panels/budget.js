// One receiver: how well it does, who interferes with it, and its link budget.

import { call, path } from "../lib/api.js";
import { facts, fill, h, section } from "../lib/dom.js";
import { channelName, distance, exact, fixed, measure, rate, signed } from "../lib/format.js";
import { problemNotice } from "../lib/problems.js";
import { bandLabel } from "../model/catalogue.js";
import { address } from "../model/network.js";
import { availability } from "./columns.js";
import { worstInterferer } from "./degraded.js";
import { interfererGround, ownGround } from "./ground.js";
import { figures } from "./heading.js";

const INTERFERERS = 5;
/** Holding an arrow key in the table passes many links. Only the one that it stops on is fetched. */
const SETTLE_MS = 60;
/** On an audit's map, an interferer with a smaller share would only hide those that matter. */
const LEAST_DRAWN_SHARE = 0.05;

/** The list is sorted, so they keep their numbers. */
function mainInterferers(interferers) {
  return interferers.filter((one, rank) => rank === 0 || one.share >= LEAST_DRAWN_SHARE);
}

function reception({ row, band }, culprit) {
  return h(
    "section",
    figures([
      ["SINR", measure(row.sinr_db, "dB")],
      ["Degraded by", measure(row.degradation_db, "dB")],
      ["Rate", rate(row.rate_mbps)],
    ]),
    row.clear && h("p.quiet", "Clear: interference from the network costs it little."),
    culprit,
    facts([
      ["Carrier", channelName(row)],
      ["Band", bandLabel(band.name)],
      ["Width", `${exact(row.bandwidth_mhz)} MHz`],
      ["Polarisation", row.polarization],
      ["Mode", row.mode],
      ["Demand met", row.demand_share !== null && measure(100 * row.demand_share, "%", 0)],
      ["Received level", measure(row.received_level_dbm, "dBm")],
      ["Fade margin", measure(row.fade_margin_db, "dB")],
      [
        `Availability at ${row.availability_mode ?? "its most robust mode"}`,
        row.availability_percent !== null && `${availability(row)} %`,
      ],
    ]),
  );
}

function ledger(budget) {
  const gain = (value_db) => `${signed(value_db, 2)} dBi`;
  const loss = (value_db) => value_db !== 0 && `${signed(-value_db, 2)} dB`;
  const power = (value_dbw) => measure(value_dbw, "dBW", 2);
  return facts([
    ["Transmit power", power(budget.tx_power_dbw)],
    ["Transmit feeder", loss(budget.tx_feeder_loss_db)],
    ["Transmit antenna", gain(budget.tx_gain_dbi)],
    [`Free space, ${distance(budget.distance_m)}`, loss(budget.free_space_loss_db)],
    ["Gases", loss(budget.gas_loss_db)],
    ["Extra path loss", loss(budget.extra_loss_db)],
    ["Receive antenna", gain(budget.rx_gain_dbi)],
    ["Receive feeder", loss(budget.rx_feeder_loss_db)],
    ["Signal", power(budget.signal_dbw), "total"],
    ["Noise", power(budget.noise_dbw)],
    ["Other beams", power(budget.other_beams_dbw)],
    ["Interference", power(budget.interference_dbw) ?? "none"],
    ["SINR", measure(budget.sinr_db, "dB", 2), "total"],
  ]);
}

function interfererItem(workspace, interferer) {
  const { receiver, from, to, share } = interferer;
  const name = receiver ? workspace.jump(receiver, `${from} → ${to}`) : h("b", from);
  const filtered =
    interferer.filter_discrimination_db > 0 && `filtered by ${measure(interferer.filter_discrimination_db, "dB", 0)}`;
  const angles = `off axis ${fixed(interferer.tx_off_axis_deg)}° there, ${fixed(interferer.rx_off_axis_deg)}° here`;
  return h(
    "li",
    h("div.who", name, h("span", `I/N ${signed(interferer.interference_to_noise_db)} dB`)),
    h("div.share", { title: "Share of the interference" }, h("div", { style: { width: `${100 * share}%` } })),
    h(
      "small",
      [`${fixed(100 * share, 0)} %`, measure(interferer.power_dbw, "dBW"), distance(interferer.distance_m), filtered]
        .filter(Boolean)
        .join(" · "),
    ),
    h("small", angles),
    interferer.ground,
  );
}

function interference(workspace, receiver, interferers) {
  if (!interferers.length)
    return section("Strongest interferers", h("p.quiet", "No transmitter reaches this channel."));
  const everyone = { receivers: [receiver], places: interferers.map(({ place }) => place) };
  const list = h(
    "ol.interferers",
    interferers.map((interferer) => interfererItem(workspace, interferer)),
  );
  return section("Strongest interferers", list, h("div.actions", workspace.showPart(everyone, "Fit them on the map")));
}

async function load(outlet, workspace, network, receiver, signal) {
  await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  try {
    const budget = await call(path`plans/${network.plan.id}/budget`, {
      query: { ...address(receiver), limit: INTERFERERS },
      signal,
    });
    const locate = (source) => ({ ...source, place: network.places.get(source.from), receiver: network.find(source) });
    const withGround = (source) => ({ ...source, ground: interfererGround(network, receiver, source, signal) });
    const interferers = budget.interferers.map(locate).map(withGround);
    workspace.map.highlight({ interferers: network.byDegradation ? mainInterferers(interferers) : interferers });
    const ground = ownGround(network, receiver, signal);
    fill(outlet, ground, section("Link budget", ledger(budget)), interference(workspace, receiver, interferers));
  } catch (error) {
    if (!signal.aborted) fill(outlet, h("section", problemNotice(error)));
  }
}

export function receiverDetail(workspace, network, receiver, controls, signal) {
  const outlet = h("div", h("section", h("p.quiet", "Working out the link budget…")));
  load(outlet, workspace, network, receiver, signal);
  return [reception(receiver, worstInterferer(workspace, network, receiver)), controls, outlet];
}
