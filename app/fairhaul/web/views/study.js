// A study: one network over several carrier counts and algorithms, as charts and a table.

import { call, download, fetchFile, path } from "../lib/api.js";
import { button, fill, h, section, select, table } from "../lib/dom.js";
import { ALGORITHMS, NONE, count, fixed, level, moment, sentenceCase } from "../lib/format.js";
import { attempt, problemNotice } from "../lib/problems.js";
import { downloadMenu } from "../panels/exports.js";
import { heading, networkName } from "../panels/heading.js";
import { warnings } from "../panels/overview.js";
import { watch } from "../panels/progress.js";
import { outcomeTag } from "../panels/verdict.js";
import { closeSource } from "../sidebar/planner.js";
import { refreshLists } from "../sidebar/sidebar.js";

const CHARTS = { fair_level: "Fair level", sum_rate: "Sum of rates", link_rates: "Link rates", map: "Map" };
const FOR_ONE_COUNT = ["link_rates", "map"];

function describeProgress(study) {
  const { stage, fraction } = study.progress;
  return {
    title: `Studying ${networkName(study)}`,
    subtitle: moment(study.created_at),
    text: `${stage} done`,
    fraction,
  };
}

function chart(study, name, signal) {
  const route = path`studies/${study.id}/figures/${name}`;
  const [image, outlet] = [h("img", { alt: `Chart: ${CHARTS[name]}` }), h("div")];
  const counts = [
    ...new Set(study.rows.filter((row) => row.summary && row.algorithm !== "as_is").map((row) => row.carriers)),
  ];
  const choices = counts.map((size) => [size, count(size, "carrier")]);
  const carriers =
    FOR_ONE_COUNT.includes(name) && counts.length > 0
      ? select(choices, counts.includes(4) ? 4 : counts[0], {
          "aria-label": `Carriers in ${CHARTS[name]}`,
          onchange: draw,
        })
      : null;

  async function draw() {
    const asked = carriers?.value;
    try {
      const file = await fetchFile(route, { query: { format: "svg", carriers: asked }, signal });
      if (asked !== carriers?.value) return;
      URL.revokeObjectURL(image.src);
      image.src = URL.createObjectURL(file);
      fill(outlet);
    } catch (error) {
      if (!signal.aborted) fill(outlet, problemNotice(error));
    }
  }
  const save = (format) => {
    const action = ({ currentTarget }) =>
      attempt(currentTarget, outlet, () => download(route, { format, carriers: carriers?.value }));
    return button(".link", format.toUpperCase(), action, {
      "aria-label": `Download ${CHARTS[name]} as ${format.toUpperCase()}`,
    });
  };
  signal.addEventListener("abort", () => URL.revokeObjectURL(image.src));
  draw();
  return h(
    "figure",
    image,
    outlet,
    h("figcaption", carriers && h("div", carriers), h("span.quiet", "Download"), save("png"), save("svg")),
  );
}

function results(study, { rows }) {
  const planOf = (row) =>
    study.rows.find(({ algorithm, carriers }) => algorithm === row.algorithm && carriers === row.carriers);
  const compared = rows.some((row) => row.total_over_benchmark !== null);
  const ratio = (value) => (value === null ? NONE : `${fixed(value, 2)} ×`);
  const columns = [
    [
      "Algorithm",
      (row, { plan_id }) =>
        h(plan_id ? "a" : "span", { href: plan_id && path`#/plans/${plan_id}` }, ALGORITHMS[row.algorithm]),
    ],
    [["Carriers", "number"], (row) => row.carriers],
    [["Fair level", "number"], (row, { summary }) => (summary ? level(summary) : NONE)],
    ["Outcome", (row, plan) => h("span", { title: plan.error?.detail }, outcomeTag(plan))],
    [["Satellite alone", "number"], (row) => fixed(row.satellite_without_terrestrial_bps_hz, 2)],
    [["Satellite", "number"], (row) => fixed(row.satellite_bps_hz, 2)],
    [["Terrestrial", "number"], (row) => fixed(row.terrestrial_bps_hz, 2)],
    [["Total", "number"], (row) => fixed(row.total_bps_hz, 2)],
    compared && [["Over today", "number"], (row) => ratio(row.total_over_benchmark)],
    [["Sum, Mbit/s", "number"], (row) => fixed(row.sum_rate_mbps, 0)],
    compared && [["Over today", "number"], (row) => ratio(row.sum_rate_over_benchmark)],
  ].filter(Boolean);
  const cells = (row) => columns.map(([, cell]) => cell(row, planOf(row)));
  const note =
    "Satellite, terrestrial and total are spectral efficiencies in bit/s/Hz. Fewer carriers raise them even while the sum of rates falls.";
  return section(
    "Plans",
    table(
      "Plans of the study",
      columns.map(([title]) => title),
      rows.map(cells),
    ),
    h("small", note),
  );
}

export async function studyView(context) {
  const { ids, signal, show } = context;
  const route = path`studies/${ids[0]}`;
  closeSource("Open one of the study’s plans to work on it.");
  const study = await watch(route, context, describeProgress);
  const figures = await call(`${route}/table`, { signal });
  const title = `Study: ${networkName(study)}`;
  const subtitle = [
    count(study.rows.length, "plan"),
    study.status !== "succeeded" && sentenceCase(study.status),
    moment(study.created_at),
  ];
  const actions = downloadMenu(
    ["csv", "json"].map((format) => [format.toUpperCase(), "the table", `${route}/table`, { format }]),
  );
  const charts = Object.keys(CHARTS)
    .filter((name) => study.figures.includes(name))
    .map((name) => chart(study, name, signal));
  const drawn = charts.length
    ? h("div.columns.charts", charts)
    : h("p.notice", "No plan of this study succeeded, so there is nothing to draw. Open one to see why.");
  show(
    title,
    h("div.document", heading({ title, subtitle, actions }), warnings(study.warnings), drawn, results(study, figures)),
  );
  refreshLists();
}
