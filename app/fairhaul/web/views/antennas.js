// Vendors' antenna patterns: upload one, see which are stored, or delete one.

import { call, path } from "../lib/api.js";
import { announce, button, field, fill, h, section, table } from "../lib/dom.js";
import { NONE, measure, moment } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { heading } from "../panels/heading.js";
import { numberInput, numberOf } from "../sidebar/carrier-fields.js";
import { closeSource } from "../sidebar/planner.js";

const HEADINGS = ["Name", "Model", ["Gain", "number"], "Cross-polar curve", "Stored", h("span.unseen", "Delete")];

/** `isTaken(name)` tells whether an upload would replace a pattern, and `stored()` is called after each. */
function uploadForm(isTaken, stored) {
  const name = h("input", { required: true, maxlength: 200 });
  const onchange = () => (name.value ||= file.files[0]?.name.replace(/\.[^.]*$/, "") ?? "");
  const file = h("input", { type: "file", required: true, onchange });
  const gain = numberInput(null, { min: 0, max: 80 });
  const [submit, outlet] = [h("button.primary", "Upload"), h("div")];

  async function upload() {
    if (isTaken(name.value) && !confirm(`Replace the pattern ${name.value}? Plans that used it keep their copy.`))
      return;
    const form = new FormData();
    form.append("file", file.files[0]);
    const pattern = await call(path`antennas/${name.value}`, {
      method: "PUT",
      query: { gain_dbi: numberOf(gain) },
      form,
    });
    const advice = "To use it, give that name as a link end’s antenna_pattern, or in a spreadsheet’s pattern column.";
    fill(outlet, h("div.notice", h("strong", `${pattern.name} is stored.`), h("p", advice)));
    announce(`${pattern.name} is stored.`);
    element.reset();
    await stored();
  }
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, outlet, upload);
  };
  const element = h(
    "form.short",
    { onsubmit },
    field("Pattern file", file, "The vendor’s own file, such as NSMA or Radio Mobile .ant."),
    field("Name", name),
    field("Peak gain, dBi", gain, "Leave it empty to take the file’s. A .ant file has none."),
    h("div.actions", submit),
    outlet,
  );
  return element;
}

export async function antennasView({ signal, show }) {
  closeSource("Open a network first.");
  const [list, outlet] = [h("div", { tabindex: -1 }), h("div")];
  let patterns = [];

  const remove = ({ currentTarget }, name) =>
    confirm(`Delete the pattern ${name}? Plans that used it keep their copy.`) &&
    attempt(currentTarget, outlet, async () => {
      await call(path`antennas/${name}`, { method: "DELETE" });
      await read();
      list.focus({ preventScroll: true });
    });
  const row = ({ name, description, gain_dbi, has_cross_polar, created_at }) => [
    h("b", name),
    description ?? NONE,
    measure(gain_dbi, "dBi") ?? NONE,
    has_cross_polar ? "Yes" : "No",
    moment(created_at),
    button(".link", "Delete", (event) => remove(event, name), { "aria-label": `Delete ${name}` }),
  ];
  async function read() {
    patterns = (await call("antennas", { signal })).items;
    fill(list, patterns.length ? table("Antenna patterns", HEADINGS, patterns.map(row)) : h("p.quiet", "None yet."));
  }

  await read();
  const title = "Antenna patterns";
  const form = uploadForm((wanted) => patterns.some(({ name }) => name === wanted), read);
  show(title, h("div.document", heading({ title }), section("Upload", form), section("Stored", outlet, list)));
}
