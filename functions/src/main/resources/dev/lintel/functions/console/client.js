// Talks to the API, and keeps what a view is showing in the URL's fragment.
import { button, fill, form, h, input, loading, note, submit, table } from "./dom.js";

/** It is kept in memory only, so a reload asks for it again. */
let token = "";

/**
 * @param {string} path
 * @param {object} [body] makes it a POST
 * @returns {Promise<any>}
 */
export async function api(path, body) {
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: token ? { Authorization: `Bearer ${token}` } : {},
  }).catch(() => Promise.reject(new Error("The gateway cannot be reached.")));
  const json = await response.json().catch(() => ({ detail: `The gateway answered ${response.status}.` }));
  if (response.status === 401) {
    token = "";
    throw new Error("The gateway does not know this token.");
  }
  if (!response.ok) throw new Error(json.detail);
  return json;
}

/** @type {(view: string, state?: Record<string, string>) => string} */
export const linkTo = (view, state = {}) => `#${view}?${new URLSearchParams(state)}`;

/** @type {(view: string, state?: Record<string, string>) => void} */
export function go(view, state) {
  if (location.hash === linkTo(view, state)) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = linkTo(view, state);
}

/**
 * Shows a view that needs a token, and asks for one until the gateway has taken it.
 * @param {() => Promise<import("./dom.js").Content[]>} view
 */
export function withToken(view) {
  const place = h("div");
  const ask = form(
    (values) => {
      token = values.token;
      show();
    },
    input("token", "API token", { type: "password", autocomplete: "off", pattern: "\\s*[!-~]+\\s*" }),
    submit("Unlock"),
  );
  const show = () => {
    const content = () => view().finally(() => (token ? ask.remove() : place.prepend(ask)));
    if (token) fill(place, loading(content));
    else fill(place, ask, note("This needs the operator's token, which is in the data directory as api-token."));
  };
  show();
  return place;
}

/**
 * A table of a list that the API gives in pages.
 * @param {string} path
 * @param {string} member
 * @param {{ columns: string[], row: (item: any) => import("./dom.js").Content[], otherwise: string }} layout
 */
export async function pages(path, member, { columns, row, otherwise }) {
  /** @type {import("./dom.js").Content[][]} */
  const rows = [];
  const place = h("div");
  /** @param {string} after */
  const load = async (after) => {
    const page = await api(`${path}?limit=25${after && `&after=${after}`}`);
    rows.push(...page[member].map(row));
    const more = h(
      "p",
      {},
      button("Show more", () => more.replaceWith(loading(() => load(page.next).then(() => [])))),
    );
    fill(place, table(columns, rows, otherwise), page.next && more);
  };
  await load("");
  return place;
}
