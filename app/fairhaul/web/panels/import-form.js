// Tells how a file was read, and lets the user correct it.

import { facts, field, h, section, select, table } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { numberInput } from "../sidebar/carrier-fields.js";
import { savedMapping } from "./saved-mapping.js";

const FORMATS = {
  csv: "Delimited text",
  xlsx: "Excel workbook",
  xls: "Excel 97-2003 workbook",
  ods: "OpenDocument spreadsheet",
  geojson: "GeoJSON",
  kml: "KML",
  kmz: "KMZ",
  rfc8345: "RFC 8345 JSON",
  json: "JSON",
};
const ROW_MEANINGS = [
  ["", "Tell from the rows"],
  ["hops", "A hop"],
  ["directions", "One direction"],
  ["ends", "One end"],
];
const MOST_POSITION_FIELDS = 50;

function mapping({ name, content, layout, rows, header_row, columns }, fields, options) {
  const row = ({ header, field: readAs, unit, note }) => {
    const known = [...new Set([readAs, ...fields])].filter(Boolean);
    const onchange = ({ target }) => (options.columns = { ...options.columns, [header]: target.value });
    const choice = select([["ignore", "ignored"], ...known.map((value) => [value, value])], readAs ?? "ignore", {
      "aria-label": `Read ${header} as`,
      onchange,
    });
    return [[header, h("small", [unit && `in ${unit}`, note].filter(Boolean).join("; "))], choice];
  };
  const what = content ? `${count(rows, "row")} of ${content.replace("_", " ")}` : "not used";
  const caption = [name, layout, what, header_row && `headers in row ${header_row}`].filter(Boolean).join(" · ");
  return h(
    "div.mapping",
    h("p.quiet", caption),
    columns.length > 0 && table(`Columns of ${name ?? "the file"}`, ["Column", "Read as"], columns.map(row)),
  );
}

/** A field for each site whose position the service asked for. */
function positions(faults, options) {
  const asked = faults.map(({ pointer }) => pointer.match(/^\/coordinates\/([^/]+)$/)?.[1]).filter(Boolean);
  const sites = [...new Set(asked)].map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const pair = {
    pattern: String.raw`\s*-?\d+(\.\d+)?[\s,;]+-?\d+(\.\d+)?\s*`,
    title: "Latitude and longitude in decimal degrees",
    placeholder: "57.70, 11.97",
  };
  const position = (site) => {
    const oninput = ({ target }) =>
      (options.coordinates = { ...options.coordinates, [site]: target.value.match(/-?[\d.]+/g)?.map(Number) });
    return field(site, h("input", { ...pair, value: options.coordinates?.[site]?.join(", "), oninput }));
  };
  return (
    sites.length > 0 &&
    h(
      "fieldset",
      h("legend", h("b", "Missing positions: latitude, longitude")),
      h("div.grid", sites.slice(0, MOST_POSITION_FIELDS).map(position)),
    )
  );
}

function optionFields(upload, faults) {
  const { options } = upload;
  const bind = (name, control) => {
    control.addEventListener(
      "input",
      () => (options[name] = control.type === "checkbox" ? control.checked : control.value.trim()),
    );
    return control;
  };
  const text = (name, placeholder) => bind(name, h("input", { value: options[name], placeholder }));
  const check = (name, label) =>
    h("label.check", bind(name, h("input", { type: "checkbox", checked: Boolean(options[name]) })), label);
  const sites = h("input", { type: "file", onchange: ({ target }) => (upload.sites = target.files[0]) });
  const more = h(
    "div.grid",
    field("Name", text("name", "from the file")),
    field("Encoding", text("encoding", "detected")),
    field("Sheet of links", text("sheet", "all")),
    field("Header row, or 0", bind("header_row", numberInput(options.header_row, { placeholder: "found" }))),
    field("A row is", bind("rows", select(ROW_MEANINGS, options.rows))),
    field("Merge ends within, m", bind("merge_within_m", numberInput(options.merge_within_m, { placeholder: "5" }))),
    field("Assumed width, MHz", bind("assumed_bandwidth_mhz", numberInput(options.assumed_bandwidth_mhz))),
    h(
      "div.span",
      field("A second file, with the sites’ positions", sites, upload.sites && `Now: ${upload.sites.name}`),
    ),
  );
  return [
    positions(faults, options),
    check("skip_faulty_rows", "Skip faulty rows"),
    check("held_channels", "Plan each link on the channels that the file uses in its band"),
    field("Coordinate system", text("crs", "WGS84, or a code such as EPSG:3006")),
    h("details", h("summary", "More options"), more),
  ];
}

/** `report` is the service's answer, or the body of its refusal. Edits go into `upload`, and then `reread` is called. */
export function importForm(upload, report, reread) {
  const onsubmit = (event) => {
    event.preventDefault();
    reread();
  };
  const tables = (report.tables ?? []).map((reading) => mapping(reading, report.fields ?? [], upload.options));
  const known = facts([
    ["Format", FORMATS[report.format]],
    ["Encoding", report.encoding && report.encoding.toUpperCase()],
  ]);
  const again = h("div.actions", h(report.errors ? "button.primary" : "button", "Read the file again"));
  const saved = savedMapping(upload, reread);
  return section(
    "How it was read",
    h("form", { onsubmit }, known, tables, optionFields(upload, report.errors ?? []), again, saved),
  );
}
