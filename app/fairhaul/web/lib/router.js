// Maps the URL's fragment to a view, so that every plan, comparison and study has an address of its own.

import { Problem, withQuery } from "./api.js";
import { button, fill, h } from "./dom.js";
import { problemNotice } from "./problems.js";

const main = document.getElementById("view");
let routes = [];
let leaving = new AbortController();

function match(route) {
  for (const [pattern, view] of routes) {
    const found = route.match(new RegExp(`^${pattern.replaceAll("*", "([^/]+)")}$`));
    if (found) return { view, ids: found.slice(1).map(decode) };
  }
  throw new Problem(404, { detail: `There is nothing at ${route}.` });
}

function decode(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function failure(error) {
  const actions = h(
    "div.actions",
    button(".primary", "Try again", refresh),
    h("a.button", { href: "#/plans" }, "Stored plans"),
  );
  return h("div.document.narrow", h("h1", "This cannot be shown"), problemNotice(error), actions);
}

/** Draws the view for the current URL. A view gets `{ids, query, signal, show}`, and `signal` fires when it is left. */
export async function refresh() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const [route, search] = (location.hash.slice(1) || "/").split("?");
  const show = (title, content) => {
    if (signal.aborted) return;
    const hadFocus = main.contains(document.activeElement);
    document.title = title ? `${title} · fairhaul` : "fairhaul";
    fill(main, content).ariaBusy = "false";
    if (hadFocus) main.focus({ preventScroll: true });
  };
  main.ariaBusy = "true";
  scrollTo(0, 0);
  try {
    const { view, ids } = match(route);
    await view({ ids, query: Object.fromEntries(new URLSearchParams(search)), signal, show });
  } catch (error) {
    if (!signal.aborted) show(error.title, failure(error));
  }
}

export function go(route) {
  if (location.hash === `#${route}`) refresh();
  else location.hash = route;
}

/** Goes on to another view in place of the current one, so that Back does not return to it. */
export const forward = (route) => location.replace(`#${route}`);

/** Records a state of the current view in the URL, without drawing it again. */
export function remember(query) {
  history.replaceState(null, "", withQuery(location.hash.split("?")[0], query));
}

/** `table` pairs a pattern, in which `*` stands for an id, with a view. */
export function start(table) {
  routes = table;
  addEventListener("hashchange", refresh);
  refresh();
}
