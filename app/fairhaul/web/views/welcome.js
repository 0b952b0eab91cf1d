// The first screen: a place for the user's file, and the examples.

import { call, path } from "../lib/api.js";
import { h, section } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { closeSource } from "../sidebar/planner.js";
import { dropZone } from "../sidebar/upload.js";

const LEAD =
  "Give fairhaul your links with today’s frequencies. It shows who is degraded and by whom, mends the network with few " +
  "retunes, and finds a channel for a new hop. Without frequencies, it plans the carriers that serve the worst link best.";

export async function welcomeView({ signal, show }) {
  closeSource("Open a network first.");
  const examples = await call("examples", { signal });
  const card = ({ name, description, site_count, link_count }) => {
    const size = h("span", `${name} · ${count(site_count, "site")}, ${count(link_count, "hop")}`);
    return h("li", h("a", { href: path`#/examples/${name}` }, h("b", description ?? name), size));
  };
  const formats = "A link list in CSV or Excel, GeoJSON, KML, RFC 8345 JSON, or a fairhaul request";
  show(
    null,
    h(
      "div.document.welcome",
      h("div", h("h1", "Audit, mend or plan a network"), h("p.lead", LEAD)),
      dropZone(
        ".large",
        h("b", "Drop your network file here, or ", h("u", "choose one")),
        h("span", formats),
        h("small", "A file with frequencies is stored, and opens on its audit."),
      ),
      section("Or start from an example", h("ul.cards", examples.items.map(card))),
    ),
  );
}
