// Saves how a file is read as a small JSON file, and reads the next file with it.

import { call, save } from "../lib/api.js";
import { button, field, h } from "../lib/dom.js";
import { attempt } from "../lib/problems.js";
import { formOf } from "../sidebar/upload.js";

/** The service checks the options and picks those to keep. It does so for a file with faults too. */
async function checkedMapping(upload, more) {
  const form = formOf(upload, { ...more, dry_run: true });
  try {
    return (await call("topologies/import", { method: "POST", form })).mapping;
  } catch (error) {
    if (!error.body?.mapping) throw error;
    return error.body.mapping;
  }
}

export function savedMapping(upload, reread) {
  const outlet = h("div");
  const keep = async () => {
    const text = JSON.stringify(await checkedMapping(upload), null, 2);
    const stem = upload.file.name.replace(/(?<=.)\.\w+$/, "");
    save(new File([text], `${stem}.mapping.json`, { type: "application/json" }));
  };
  const use = async (file) => {
    const mapping = await checkedMapping({ ...upload, options: {} }, { mapping: file });
    upload.options = { ...upload.options, ...mapping };
    reread();
  };
  const onchange = ({ target }) => target.files[0] && attempt(target, outlet, () => use(target.files[0]));
  return h(
    "fieldset",
    field("Use a saved mapping", h("input", { type: "file", accept: ".json,application/json", onchange })),
    h(
      "div.actions",
      button("", "Save this mapping", ({ currentTarget }) => attempt(currentTarget, outlet, keep)),
    ),
    outlet,
  );
}
