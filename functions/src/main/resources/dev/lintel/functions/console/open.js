// The address bar, the samples, and the inspector.
import { api, go } from "./client.js";
import { badge, button, code, form, h, heading, input, loading, submit, time } from "./dom.js";

/** @param {string} typed may lack its scheme, or be an address on web4's own gateway */
function siteUrl(typed) {
  const url = typed.replace(/^(?:https?:\/\/)?([\w.-]+\.(?:near|testnet))(?:\.page)?(?=[/?#]|$)/, "web4://$1");
  return (url.includes("://") ? url : `web3://${url}`).toWellFormed().replace(/[^!-~]+/g, encodeURIComponent);
}

/** @param {string} url */
const opening = (url) => `/open?${new URLSearchParams({ url })}`;

/**
 * Reads the page by the path form, which is in this origin, to time it.
 * @param {string} url
 */
async function read(url) {
  const start = performance.now();
  const path = url.replace(
    /^(\w+):\/\/([^#]*).*/,
    (_, scheme, rest) => `${/^w(eb)?3$/i.test(scheme) ? "" : `/${scheme}`}/${rest}`,
  );
  const response = await fetch(path, { cache: "no-cache", redirect: "manual" });
  const took = `${(performance.now() - start).toFixed(1)} ms`;
  if (response.type === "opaqueredirect") return { took, answer: "A redirect" };
  const type = response.headers.get("Content-Type") ?? "";
  const problem =
    !response.ok && type === "application/problem+json" ? await response.json() : await response.body?.cancel();
  return {
    took: `${took} (${response.headers.get("Cache-Status")})`,
    answer: `${response.status} · ${problem?.detail ?? (type || "no type")}`,
    block: response.headers.get("Web3-Block-Number"),
    verdict: response.headers.get("Web3-Verified"),
  };
}

/** @type {(items: any[], line: (item: any) => import("./dom.js").Content[]) => HTMLElement} */
const lines = (items, line) => h("div", {}, ...items.map((item) => h("div", {}, ...line(item))));

/**
 * @param {string} url
 * @param {string | null | undefined} verdict the page's Web3-Verified header
 * @param {boolean} onEthereum
 */
function proofOf(url, verdict, onEthereum) {
  const reason = verdict?.match(/^no; reason="(.*)"$/)?.[1];
  return h(
    "span",
    {},
    badge(verdict === "proof" ? "proven" : "not proven"),
    reason ? ` It cannot be verified, since ${reason}.` : " ",
    !reason &&
      onEthereum &&
      h("a", { href: `/v1/proof?${new URLSearchParams({ url })}`, download: "proof.json" }, "Download its proof"),
  );
}

/** @param {string} url */
async function inspect(url) {
  const found = await api(`/v1/inspect?${new URLSearchParams({ url })}`);
  const { took, answer, block, verdict } = await read(found.url);
  const { name, cache } = found;
  const steps = {
    Name: name ? `${name.name}, by ${name.service.toUpperCase()} on chain ${name.chainId}` : "None to resolve",
    Contract: h(
      "span",
      {},
      code(found.contract ?? found.account),
      ` on ${found.network ? `NEAR ${found.network}` : `chain ${found.chainId}`}`,
    ),
    Mode: found.mode,
    Function: found.function && code(found.function),
    Calldata: code(found.calldata),
    Decoding: found.decoding,
    Block: `${found.blockNumber ?? block ?? "Not known"}`,
    Cache: h(
      "span",
      {},
      badge(cache.state),
      cache.reuse && ` kept ${cache.reuse.replaceAll("-", " ")}, ${cache.size} bytes from block ${cache.blockNumber}`,
    ),
    Why: cache.why,
    "Read set":
      cache.readSet?.length &&
      lines(cache.readSet, ({ account, watched }) => [code(account), " ", watched && badge("watched")]),
    Unannounced:
      cache.unannounced.length &&
      lines(cache.unannounced, (it) => [
        code(it.path),
        ` had changed by block ${it.blockNumber} with no event, `,
        time(it.time),
      ]),
    Proof: proofOf(found.url, verdict, !found.network),
    Answer: answer,
    Time: took,
  };
  const rows = Object.entries(steps).filter(([, value]) => value);
  return [
    h("dl", { className: "card steps" }, ...rows.flatMap(([step, value]) => [h("dt", {}, step), h("dd", {}, value)])),
  ];
}

async function samples() {
  /** @type {{ samples: { title: string, url: string }[] }} */
  const { samples } = await api("/v1/status");
  const items = samples.map(({ title, url }) =>
    h(
      "li",
      {},
      h("a", { href: opening(url) }, title),
      button("Inspect", () => go("open", { url })),
      code(url),
    ),
  );
  return items.length > 0 ? [h("h2", {}, "Samples"), h("ul", { className: "samples" }, ...items)] : [];
}

/** @type {import("./main.js").View} */
export function open(state) {
  const url = state.get("url") ?? "";
  const inspecting = h("button", {}, "Inspect");
  return [
    ...heading("Open a site", "Any web3:// or wttp:// URL, or a NEAR web4 app such as blog.near."),
    form(
      (typed, by) =>
        by === inspecting ? go("open", { url: siteUrl(typed.url) }) : location.assign(opening(siteUrl(typed.url))),
      input("url", "Site URL", { value: url, placeholder: "web3://name.eth/", inputMode: "url" }),
      submit("Open"),
      inspecting,
    ),
    url &&
      h(
        "section",
        { "aria-live": "polite" },
        h("h2", {}, "How it resolves"),
        loading(() => inspect(url)),
      ),
    loading(samples),
  ];
}
