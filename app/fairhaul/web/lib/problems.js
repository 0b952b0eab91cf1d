// Shows what went wrong, with every cause that the service listed.

import { Problem } from "./api.js";
import { fill, h, shortList } from "./dom.js";

export function faultLine({ row, column, pointer, detail }) {
  const cell = [row && `Row ${row}`, column && `column ${column}`].filter(Boolean).join(", ");
  const place = cell || pointer;
  return [place && h("span.place", place), detail];
}

export function problemNotice(error) {
  if (!(error instanceof Problem)) reportError(error);
  const faults = error.faults ?? [];
  const causes = faults.length ? shortList("ul.faults", faults, faultLine) : h("p", error.message);
  return h("div.notice.bad", { role: "alert" }, h("strong", error.title ?? "The page failed"), causes);
}

/** Runs an action for a control, ignores further presses meanwhile, and puts any refusal into `outlet`. */
export async function attempt(control, outlet, action) {
  if (control.ariaDisabled === "true") return;
  control.ariaDisabled = "true";
  fill(outlet);
  try {
    await action();
  } catch (error) {
    if (error.name === "AbortError") return;
    fill(outlet, problemNotice(error));
    outlet.scrollIntoView({ block: "nearest" });
  } finally {
    control.ariaDisabled = null;
  }
}
