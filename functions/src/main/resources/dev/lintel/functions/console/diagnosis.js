// What a chain's endpoints can do, and what follows from it.
import { badge, h, table } from "./dom.js";

/**
 * @param {string} chain
 * @param {any} found
 */
export function diagnosis(chain, { summary, freshness, callsPerDay, endpoints }) {
  const rows = endpoints.map((/** @type {any} */ { name, use, servesReads, checks }) => {
    /** @type {any[]} */
    const lacking = checks.filter((/** @type {any} */ check) => check.works !== "yes");
    const working = checks.filter((/** @type {any} */ check) => check.works === "yes");
    return [
      use === "all" ? name : `${name}, ${use}`,
      badge(servesReads ? "serves reads" : "failed"),
      working
        .map((/** @type {any} */ { title, atLeast }) => (atLeast ? `${title} (${atLeast.toLocaleString()})` : title))
        .join(", "),
      h(
        "div",
        {},
        ...lacking.map(({ title, loss, detail }) =>
          h("p", {}, h("strong", {}, `${title}. `), loss ?? `Not known: it ${detail}.`),
        ),
      ),
    ];
  });
  return [
    h("h2", {}, `Endpoints of ${chain}`),
    h(
      "p",
      {},
      `${summary} ${freshness}`,
      callsPerDay &&
        ` Following takes about ${callsPerDay.idle.toLocaleString()} calls a day, or ${callsPerDay.busy.toLocaleString()} while pages are being read.`,
    ),
    table(["Endpoint", "State", "Has", "Lacks"], rows, "None."),
  ];
}
