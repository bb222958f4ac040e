// The relay's jobs, and the transactions of one.
import { api, go, linkTo, pages, withToken } from "./client.js";
import { badge, chainChoice, code, form, h, heading, loading, short, submit, table, time } from "./dom.js";

/** @param {string} chain */
const list = (chain) =>
  pages(`/v1/relay/${encodeURIComponent(chain)}/jobs`, "jobs", {
    columns: ["Job", "Time", "From", "Mined", "Status"],
    row: ({ id, createdAt, from, succeeded, total, status }) => [
      h("a", { href: linkTo("jobs", { chain, id }) }, short(id)),
      time(createdAt),
      short(from),
      `${succeeded} of ${total}`,
      badge(status),
    ],
    otherwise: "The relay has had no job on this chain.",
  });

/** @type {(chain: string, id: string) => Promise<Node[]>} */
async function one(chain, id) {
  const job = await api(`/v1/relay/${encodeURIComponent(chain)}/jobs/${encodeURIComponent(id)}`);
  /** @param {any} it */
  const row = (it) => [it.nonce, short(it.transactionHash ?? it.hash), badge(it.status), it.blockNumber, it.error];
  return [
    h("h2", {}, code(job.id), " ", badge(job.status)),
    table(["Nonce", "Transaction", "Status", "Block", "Reason"], job.transactions.map(row), ""),
  ];
}

/** @param {string | null} chosen */
async function all(chosen) {
  const { chains } = await api("/v1/status");
  const chain = chosen ?? `${chains[0].chainId}`;
  return [form((values) => go("jobs", values), chainChoice(chains, chain), submit("Show")), await list(chain)];
}

/** @type {import("./main.js").View} */
export function jobs(state) {
  const [chain, id] = [state.get("chain"), state.get("id")];
  return [
    ...heading("Relay jobs", "Signed transactions that the gateway was given to get mined."),
    chain && id ? loading(() => one(chain, id)) : withToken(() => all(chain)),
  ];
}
