// The user's own file: read in a dry run, shown with its report, and stored when it is first planned.

import { call } from "../lib/api.js";
import { button, h, section, shortList } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { faultLine } from "../lib/problems.js";
import { refresh } from "../lib/router.js";
import { heading } from "../panels/heading.js";
import { importForm } from "../panels/import-form.js";
import { warnings } from "../panels/overview.js";
import { closeSource, openSource } from "../sidebar/planner.js";
import { formOf, upload } from "../sidebar/upload.js";
import { showNetwork } from "./network.js";

const LONGEST_NAME = 200;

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
  const request = async () => {
    stored ??= await call("topologies/import", { method: "POST", form: formOf(asRead, { name }) });
    return { topology_id: stored.id, antennas };
  };
  openSource({ name, parameters, request, identity: file });
  const notes = [skippedRows(reading), warnings(reading.warnings), importForm(upload, reading, refresh)];
  showNetwork(context, reading, { name, origin: `Read from ${file.name}`, notes });
}
