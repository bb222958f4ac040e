// The sponsor's balance, and what each site has spent today.
import { api, go } from "./client.js";
import { amount, chainChoice, form, heading, loading, short, submit, table, tiles, time } from "./dom.js";

/** @param {string} chain */
async function books(chain) {
  const { address, balance, spent, renewsAt, sites } = await api(`/v1/relay/${encodeURIComponent(chain)}/sponsor`);
  /** @param {any} it */
  const row = (it) => [short(it.site), ...[it.budget, it.spent, it.reserved, it.left].map(amount)];
  return [
    tiles([
      ["Sponsor", address ? short(address) : "No pipeline has its key"],
      ["Balance", balance && amount(balance)],
      ["Spent in all", amount(spent)],
      ["Budgets renew", time(renewsAt)],
    ]),
    table(["Site", "Budget for a day", "Spent today", "Reserved", "Left"], sites.map(row), ""),
  ];
}

/** @type {import("./main.js").View} */
export const sponsor = (state) => [
  ...heading("Sponsor", "The account that pays the gas of writes to some sites."),
  loading(async () => {
    const { chains } = await api("/v1/status");
    const chain = state.get("chain") ?? `${chains[0].chainId}`;
    return [
      form((values) => go("sponsor", values), chainChoice(chains, chain), submit("Show")),
      loading(() => books(chain)),
    ];
  }),
];
