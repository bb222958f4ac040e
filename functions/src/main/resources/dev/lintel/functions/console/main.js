// Shows the view that the URL's fragment names.
import { chains } from "./chains.js";
import { fill } from "./dom.js";
import { jobs } from "./jobs.js";
import { open } from "./open.js";
import { reference } from "./reference.js";
import { royalties } from "./royalties.js";
import { sponsor } from "./sponsor.js";
import { subscriptions } from "./subscriptions.js";

/** @typedef {(state: URLSearchParams, left: AbortSignal) => import("./dom.js").Content[]} View */

/** @type {Map<string, View>} */
const VIEWS = new Map(Object.entries({ open, chains, royalties, subscriptions, jobs, sponsor, api: reference }));
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let leaving = new AbortController();

function show() {
  const [asked, state] = location.hash.slice(1).split("?");
  const name = VIEWS.has(asked) ? asked : "open";
  leaving.abort();
  leaving = new AbortController();
  fill(main, ...(VIEWS.get(name) ?? open)(new URLSearchParams(state), leaving.signal));
  for (const link of document.querySelectorAll("nav a")) {
    const current = link.getAttribute("href") === `#${name}`;
    link.ariaCurrent = current ? "page" : null;
    if (current) document.title = `${link.textContent} · Lintel`;
  }
  (name === "open" ? (main.querySelector("input") ?? main) : main).focus({ preventScroll: true });
}

addEventListener("hashchange", show);
show();
