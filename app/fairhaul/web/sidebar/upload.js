// Takes a file from the file chooser, or from a drop anywhere on the page.

import { h } from "../lib/dom.js";
import { go } from "../lib/router.js";

/** The file being imported, and how to read it: `{file, sites, options}`. */
export let upload = null;

/** The form that sends an upload to the service. Options that are blank or off are left out. */
export function formOf({ file, sites, options }, more = {}) {
  const form = new FormData();
  form.append("file", file);
  if (sites) form.append("sites", sites);
  for (const [name, value] of Object.entries({ ...options, ...more })) {
    const isData = typeof value === "object" && !(value instanceof Blob);
    if (value || value === 0) form.append(name, isData ? JSON.stringify(value) : value);
  }
  return form;
}

function take(file) {
  if (!file) return;
  upload = { file, sites: null, options: {} };
  go("/import");
}

export function dropZone(selector, ...label) {
  const onchange = ({ target }) => {
    take(target.files[0]);
    target.value = "";
  };
  return h(`label.drop-zone${selector}`, h("input.unseen", { type: "file", onchange }), label);
}

export function acceptDrops() {
  const carriesFile = (event) =>
    event.dataTransfer.types.includes("Files") && !event.target.matches?.("input[type=file]");
  const mark = (dropping) => document.body.classList.toggle("dropping", dropping);
  addEventListener("dragover", (event) => {
    mark(carriesFile(event));
    if (carriesFile(event)) event.preventDefault();
  });
  addEventListener("dragleave", () => mark(false));
  addEventListener("drop", (event) => {
    mark(false);
    if (!carriesFile(event)) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
}
