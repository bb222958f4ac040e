// A publisher's ledger: totals, a chart by day, and the payments.
import { api, go, pages } from "./client.js";
import { amount, chainChoice, form, h, heading, input, loading, note, short, submit, tiles, time } from "./dom.js";

const DAY = 86_400_000;
const FEWEST_DAYS = 30;

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @param {{ day: string, earned: string }[]} days */
function chart(days) {
  const times = days.map(({ day }) => Date.parse(day));
  const last = Math.max(...times);
  const first = Math.min(...times, last - (FEWEST_DAYS - 1) * DAY);
  const most = days.map(({ earned }) => BigInt(earned)).reduce((one, other) => (one > other ? one : other));
  const bars = days.map(({ day, earned }, index) => {
    const height = Math.max(1, (100 * Number(earned)) / (Number(most) || 1));
    const place = { x: (times[index] - first) / DAY + 0.1, y: 100 - height, width: 0.8, height };
    return svg("rect", place, svg("title", {}, `${day}: ${amount(earned).textContent}`));
  });
  const frame = {
    viewBox: `0 0 ${(last - first) / DAY + 1} 100`,
    preserveAspectRatio: "none",
    role: "img",
    "aria-label": "Earnings by day",
  };
  const ends = [first, last].map((day) => h("small", {}, new Date(day).toISOString().slice(0, 10)));
  return h(
    "figure",
    { className: "card chart" },
    h("small", {}, amount(most)),
    svg("svg", frame, ...bars),
    h("figcaption", {}, ...ends),
  );
}

/** @param {string} path */
async function ledger(path) {
  const totals = await api(path);
  const days = [];
  for (let after = ""; after !== null;) {
    const page = await api(`${path}/days?after=${after}`);
    days.push(...page.days);
    after = page.next;
  }
  const payments = await pages(`${path}/payments`, "payments", {
    columns: ["Time", "Block", "Data point", "Payer", "Earned"],
    row: (paid) => [time(paid.time), paid.blockNumber, short(paid.dataPoint), short(paid.payer), amount(paid.earned)],
    otherwise: "No one has paid this publisher yet.",
  });
  return [
    tiles([
      ["Balance", amount(totals.balance)],
      ["Earned", amount(totals.earned), totals.history.complete ? "" : "History is still being read"],
      ["Collected", amount(totals.collected)],
    ]),
    ...(days.length > 0 ? [h("h2", {}, "Earned by day"), chart(days)] : []),
    h("h2", {}, "Payments"),
    payments,
  ];
}

/** @type {import("./main.js").View} */
export const royalties = (state) => [
  ...heading("Royalties", "What a publisher has earned from data that others used again."),
  loading(async () => {
    const [chain, address] = [state.get("chain"), state.get("address")];
    const chains = (await api("/v1/status")).chains.filter((/** @type {any} */ each) => each.esp);
    if (chains.length === 0) return [note("No chain here has an ESP registry. The operator can give one with --esp.")];
    return [
      form(
        (values) => go("royalties", values),
        chainChoice(chains, chain),
        input("address", "Publisher's address", { value: address }),
        submit("Show"),
      ),
      chain && address
        ? loading(() => ledger(`/v1/esp/${encodeURIComponent(chain)}/publishers/${encodeURIComponent(address)}`))
        : note("Give a publisher's address to see their ledger."),
    ];
  }),
];
