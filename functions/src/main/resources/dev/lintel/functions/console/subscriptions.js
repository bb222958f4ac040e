// Webhook subscriptions, and what was sent to each.
import { api, linkTo, pages, withToken } from "./client.js";
import { badge, button, code, fill, form, h, heading, input, loading, note, short, submit, time } from "./dom.js";

const list = () =>
  pages("/v1/subscriptions", "subscriptions", {
    columns: ["Receiver", "Events", "Filter", "Status"],
    row: ({ id, url, types, chainId, contract, publisher, status }) => [
      h("a", { href: linkTo("subscriptions", { id }) }, url),
      types.join(", "),
      h(
        "span",
        {},
        chainId ? `Chain ${chainId} ` : "Any chain ",
        contract && short(contract),
        " ",
        publisher && short(publisher),
      ),
      badge(status),
    ],
    otherwise: "There are no subscriptions. POST /v1/subscriptions makes one.",
  });

/** @param {string} path */
const deliveries = (path) =>
  pages(`${path}/deliveries`, "deliveries", {
    columns: ["Time", "Event", "Status", "Attempts", "Last answer"],
    row: ({ createdAt, type, status, attempts, answers }) => {
      const last = answers.at(-1);
      return [
        time(createdAt),
        type,
        badge(status),
        attempts,
        last && code(last.error ?? `${last.status} ${last.body}`),
      ];
    },
    otherwise: "Nothing has been sent yet.",
  });

/** @param {string} id */
async function one(id) {
  const path = `/v1/subscriptions/${encodeURIComponent(id)}`;
  const { url, status, disabledReason } = await api(path);
  const outcome = h("div", { role: "status" });
  const sent = h("div");
  const refresh = () =>
    fill(
      sent,
      loading(async () => [await deliveries(path)]),
    );
  /** @param {Record<string, string>} values */
  const replay = async ({ since }) => {
    const { queued } = await api(`${path}/replay`, { since: new Date(since).toISOString() });
    refresh();
    return [note(`Queued again: ${queued}.`)];
  };
  const anHourAgo = new Date(Date.now() - (60 + new Date().getTimezoneOffset()) * 60_000).toISOString().slice(0, 16);
  refresh();
  return [
    h("h2", {}, url, " ", badge(status), " ", disabledReason && h("small", {}, disabledReason)),
    form(
      (values) =>
        fill(
          outcome,
          loading(() => replay(values)),
        ),
      input("since", "Replay from", { type: "datetime-local", value: anHourAgo }),
      submit("Replay from then"),
      button("Refresh", refresh),
    ),
    outcome,
    h("h2", {}, "Deliveries"),
    sent,
  ];
}

/** @type {import("./main.js").View} */
export function subscriptions(state) {
  const id = state.get("id");
  return [
    ...heading("Subscriptions", "Who is told of events by webhook, and how they answered."),
    withToken(async () => (id ? one(id) : [await list()])),
  ];
}
