// Each chain's state and the cache's figures, kept up to date, and invalidations as they happen.
import { api } from "./client.js";
import { diagnosis } from "./diagnosis.js";
import { badge, code, failure, fill, h, heading, note, short, table, tiles, time } from "./dom.js";

const REFRESH_MILLIS = 2000;
const EVENTS_SHOWN = 50;

/** @param {any} chain */
function label(chain) {
  return chain.name ? `${chain.name} (${chain.chainId})` : String(chain.chainId);
}

/** @param {any} status */
function describe({ cache, chains }) {
  /** @type {any[]} */
  const followed = chains.filter((/** @type {any} */ chain) => chain.followed);
  const rows = followed.map((chain) => [
    label(chain),
    badge(chain.trusted ? "trusted" : "not trusted"),
    chain.appliedHead ?? "None yet",
    !chain.nodeAnswers ? "The node does not answer" : "lagBlocks" in chain ? `${chain.lagBlocks} blocks` : "Not known",
    "leaseAgeMillis" in chain ? `${(chain.leaseAgeMillis / 1000).toFixed(1)} s ago` : "Never",
  ]);
  const idle = chains.length - followed.length;
  return [
    tiles([
      [
        "Hit rate",
        cache.responses ? `${((100 * cache.hits) / cache.responses).toFixed(1)}%` : "–",
        `of ${cache.responses.toLocaleString()} responses`,
      ],
      ["RPC calls saved", cache.rpcCallsSaved.toLocaleString(), "estimated from the misses"],
      ["RPC calls made", cache.rpcCalls.toLocaleString(), "to contracts"],
    ]),
    h("h2", {}, "Following"),
    table(["Chain", "Cache", "Block", "Lag", "Level with the node"], rows, "No chain is being read."),
    idle > 0 && h("p", {}, h("small", {}, `${idle} more will be followed once a site on them is read.`)),
    ...chains
      .filter((/** @type {any} */ chain) => chain.diagnosis)
      .flatMap((/** @type {any} */ chain) => diagnosis(label(chain), chain.diagnosis)),
  ];
}

/** @param {AbortSignal} left */
function status(left) {
  const place = h("div", {}, note("Loading…"));
  const refresh = async () => {
    fill(place, ...(await api("/v1/status").then(describe, (error) => [failure(error)])));
    setTimeout(() => left.aborted || refresh(), REFRESH_MILLIS);
  };
  refresh();
  return place;
}

/** @param {AbortSignal} left */
function invalidations(left) {
  /** @type {import("./dom.js").Content[][]} */
  const rows = [];
  const place = h("div", {}, note("Connecting…"));
  const show = () =>
    fill(
      place,
      table(["Time", "Chain", "Contract", "Paths", "Reason"], rows, "Listening. A change on chain will appear here."),
    );
  const feed = new EventSource("/v1/feeds/invalidations");
  feed.onopen = show;
  feed.onerror = () => fill(place, failure("The feed is not connected."));
  feed.addEventListener("cache.invalidated", (message) => {
    const event = JSON.parse(message.data);
    const { chainId, contract, paths, reason } = event.data;
    rows.unshift([time(event.time), chainId, contract ? short(contract) : "All", code(paths.join(" ")), badge(reason)]);
    rows.splice(EVENTS_SHOWN);
    show();
  });
  left.addEventListener("abort", () => feed.close());
  return place;
}

/** @type {import("./main.js").View} */
export const chains = (_, left) => [
  ...heading("Chains", "The figures are this instance's, since it started."),
  status(left),
  h("h2", {}, "Invalidations"),
  invalidations(left),
];
