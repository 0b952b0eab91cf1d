// The user's own file: read in a dry run, and stored when it is first audited or planned.

import { call } from "../lib/api.js";
import { button, h, section, shortList } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { faultLine } from "../lib/problems.js";
import { go, refresh } from "../lib/router.js";
import { heading } from "../panels/heading.js";
import { importForm } from "../panels/import-form.js";
import { warnings } from "../panels/overview.js";
import { closeSource } from "../sidebar/planner.js";
import { formOf, upload } from "../sidebar/upload.js";
import { openNetwork } from "./network.js";

const LONGEST_NAME = 200;

/** The file that was stored last: `{id, upload, reading}`. */
let lastStored = null;

function refusal({ faults, body }) {
  const skip = () => {
    upload.options.skip_faulty_rows = true;
    refresh();
  };
  const skippable = !upload.options.skip_faulty_rows && faults.some(({ row }) => row);
  const header = heading({
    title: upload.file.name,
    subtitle: ["Not imported. Nothing was stored."],
    actions: skippable && button(".primary", "Skip the faulty rows", skip),
  });
  const causes = section(
    count(faults.length, "fault"),
    h("div.notice.bad", { role: "alert" }, shortList("ul.faults", faults, faultLine, 12)),
  );
  return h("div.document", header, h("div.columns", causes, importForm(upload, body, refresh)));
}

function skippedRows({ skipped }) {
  return (
    skipped.length > 0 &&
    section(`Skipped for ${count(skipped.length, "fault")}`, shortList("ul.faults", skipped, faultLine, 3))
  );
}

/** For the audit of the file that was just stored: its skipped rows, and an account of it that can be corrected. */
export function howItWasRead(topologyId) {
  if (lastStored?.id !== topologyId || lastStored.upload !== upload) return null;
  const { reading } = lastStored;
  const form = importForm(upload, reading, () => go("/import"));
  const folded = h("details.section.folded", h("summary", h("h2", "How the file was read")), form);
  return { skipped: skippedRows(reading), account: [warnings(reading.warnings, "on the file"), folded] };
}

export async function importView(context) {
  if (!upload) return location.replace("#/");
  closeSource("The file must be read first.");
  const { file } = upload;
  const asRead = { ...upload, options: { ...upload.options } };
  let reading;
  try {
    reading = await call("topologies/import", {
      method: "POST",
      form: formOf(asRead, { dry_run: true }),
      signal: context.signal,
    });
  } catch (error) {
    if (error.status !== 422) throw error;
    return context.show(file.name, refusal(error));
  }
  const { parameters, antennas } = reading;
  const name = reading.name ?? file.name.replace(/(?<=.)\.\w+$/, "").slice(0, LONGEST_NAME);
  let stored;
  const store = async () => {
    stored ??= await call("topologies/import", { method: "POST", form: formOf(asRead, { name }) });
    lastStored = { id: stored.id, upload, reading };
    return stored;
  };
  const request = async () => ({ topology_id: (await store()).id, antennas });
  const source = { name, parameters, antennas, request, stored: store, identity: file };
  const notes = [skippedRows(reading), warnings(reading.warnings), importForm(upload, reading, refresh)];
  await openNetwork(context, reading, source, { origin: `Read from ${file.name}`, notes });
}
