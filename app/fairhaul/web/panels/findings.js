// A plan's findings by kind. A click shows one on the map.

import { button, h, section, shortList } from "../lib/dom.js";
import { count, sentenceCase, whole } from "../lib/format.js";

/** `FINDING_TITLES` of the service, the gravest first. A kind that is not named here goes last, under its code. */
const KINDS = {
  no_modulation: "No modulation works",
  blocked_path: "The ground is in the way",
  send_receive_overlap: "Sending and receiving on overlapping channels",
  carrier_overlap: "Overlapping carriers on one path",
  protection_limit: "Protection limit exceeded",
  beam_overlap: "Overlapping channels in one beam",
  band_change: "Moved to another band",
  mixed_site_guard: "Sending and receiving too close together",
  target_missed: "Under the target even with no interference",
  availability_missed: "Under the availability target",
  mixed_site: "High/low clash",
  ground_mismatch: "The given ground is far from the terrain",
  missing_terrain: "Terrain tiles are missing",
  odd_duplex_spacing: "Odd duplex spacing",
  over_band_edge: "Over the edge of the band",
  doubtful_terrain: "The terrain may not be metres above the sea",
  surface_model: "The terrain includes roofs and trees",
  passive_repeater: "Paths over a passive repeater",
  unknown_band: "Left out: in no known band",
  not_in_service: "Left out: not in service",
  duplicate_record: "Left out: listed twice",
};
const FIRST_SHOWN = 5;
const MOST_LINKS = 8;

/** A plan's warnings, less those that only count its findings. */
export function otherWarnings({ warnings, findings }) {
  return findings?.length ? warnings.filter((text) => !/: [\d,]+ findings? \(/.test(text)) : warnings;
}

export function findingsByKind(workspace, network) {
  const findings = network.plan.findings ?? [];
  const item = (finding) => {
    const show = ({ currentTarget }) => workspace.spotlight(network.part(finding), currentTarget);
    const scored = finding.links.filter((link) => network.hops.has(link));
    if (finding.links.length > 0 && scored.length === 0) return finding.detail;
    const links = scored.slice(0, MOST_LINKS).map((link) => h("li", workspace.jump(network.worstOf({ link }))));
    return [button(".spot", finding.detail, show, { title: "Show on the map" }), h("ul.chips", links)];
  };
  const groups = Map.groupBy(findings, ({ code }) => code);
  const codes = [...new Set([...Object.keys(KINDS), ...groups.keys()])].filter((code) => groups.has(code));
  const kind = (code) =>
    h(
      "details.group",
      h("summary", h("span", KINDS[code] ?? sentenceCase(code)), h("b", whole(groups.get(code).length))),
      shortList("ul.findings", groups.get(code), item, FIRST_SHOWN),
    );
  return findings.length > 0 && section(count(findings.length, "finding"), h("div", codes.map(kind)));
}
