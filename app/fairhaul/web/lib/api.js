// Calls to the public API. Paths are relative, so the page also works under a proxy's prefix.

import { apiKey, askForKey } from "./key.js";

const TITLES = {
  401: "An API key is needed",
  403: "Not allowed",
  404: "Not found",
  409: "Not possible now",
  413: "Too large",
  422: "This cannot be used as it is",
  429: "The queue is full",
  503: "The service is unavailable",
};

/** A refusal, with the members of its RFC 9457 body. Status 0 means that no answer came. */
export class Problem extends Error {
  constructor(status, body) {
    super(body.detail ?? body.title);
    Object.assign(this, { status, body, title: TITLES[status] ?? body.title, faults: body.errors ?? [] });
  }
}

/** A template tag that keeps each value inside its own path segment. */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

export function withQuery(base, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined && value !== "");
  return given.length ? `${base}?${new URLSearchParams(given)}` : base;
}

async function problemOf(response) {
  const body = await response.json().catch(() => ({ detail: `The service answered with status ${response.status}.` }));
  return new Problem(response.status, { title: response.statusText, ...body });
}

async function send(route, options) {
  const { method = "GET", query, json, form, signal } = options;
  const key = apiKey();
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(json && { "Content-Type": "application/json" }),
  };
  const body = json ? JSON.stringify(json) : form;
  const response = await fetch(withQuery(`v1/${route}`, query), { method, headers, body, signal }).catch(() => {
    signal?.throwIfAborted();
    throw new Problem(0, {
      title: "No answer",
      detail: "The service cannot be reached. Check that it is running, and your connection.",
    });
  });
  if (response.ok) return response;
  const problem = await problemOf(response);
  const reason = key ? "The service did not accept this key." : "This service needs an API key.";
  if (response.status === 401 && (key !== apiKey() || (await askForKey(reason)))) return send(route, options);
  throw problem;
}

/** Options are `method`, `query`, `signal`, and a body as `json` or `form`. */
export async function call(route, options = {}) {
  const response = await send(route, options);
  const answer = response.status === 204 ? null : await response.json();
  options.signal?.throwIfAborted();
  return answer;
}

/** Fetches with the key, which a plain link or image could not send. */
export async function fetchFile(route, options = {}) {
  const response = await send(route, options);
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = disposition.match(/filename\*=utf-8''([^;]+)/i)?.[1];
  const name = encoded ? decodeURIComponent(encoded) : disposition.match(/filename="?([^";]+)/)?.[1];
  const blob = await response.blob();
  return new File([blob], name ?? `${route.split("/").at(-1)}.${options.query?.format ?? "json"}`, { type: blob.type });
}

export async function download(route, query) {
  save(await fetchFile(route, { query }));
}

export function save(file) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const isFinal = ({ status }) => status !== "queued" && status !== "running";

/** Reads a plan or study again and again until it ends. `report` gets each state, and any passing outage. */
export async function follow(route, signal, report) {
  let state = await call(route, { signal });
  let outage = null;
  while (!isFinal(state)) {
    report(state, outage);
    try {
      [state, outage] = [await call(route, { query: { wait: 0.5 }, signal }), null];
    } catch (error) {
      if (!(error.status === 0 || error.status >= 502)) throw error;
      outage = error;
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
  return state;
}
