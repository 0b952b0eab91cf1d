// Puts the page together.

import { askForKey } from "./lib/key.js";
import { refresh, start } from "./lib/router.js";
import { mountSidebar, refreshLists } from "./sidebar/sidebar.js";
import { antennasView } from "./views/antennas.js";
import { compareView } from "./views/compare.js";
import { importView } from "./views/import.js";
import { managersView } from "./views/managers.js";
import { exampleView, storedNetworkView } from "./views/network.js";
import { planView } from "./views/plan.js";
import { plansView } from "./views/plans.js";
import { dryRunView, rolloutView } from "./views/rollout.js";
import { studyView } from "./views/study.js";
import { welcomeView } from "./views/welcome.js";

document.getElementById("skip").addEventListener("click", () => document.getElementById("view").focus());
document.getElementById("open-key").addEventListener("click", async () => {
  if (!(await askForKey())) return;
  refreshLists();
  refresh();
});

mountSidebar();
start([
  ["/", welcomeView],
  ["/examples/*", exampleView],
  ["/networks/*", storedNetworkView],
  ["/import", importView],
  ["/plans", plansView],
  ["/plans/*", planView],
  ["/plans/*/compare/*", compareView],
  ["/plans/*/rollout", dryRunView],
  ["/rollouts/*", rolloutView],
  ["/managers", managersView],
  ["/antennas", antennasView],
  ["/studies/*", studyView],
]);
