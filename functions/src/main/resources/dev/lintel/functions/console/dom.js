// Builds the console's elements. Text only ever becomes a text node.

/** @typedef {Node | string | number | false | null | undefined} Content */

/**
 * @param {string} tag
 * @param {Record<string, any>} properties those whose name has a dash, and `role`, are set as attributes
 * @param {Content[]} children
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name === "role" || name.includes("-")) element.setAttribute(name, value);
    else Object.assign(element, { [name]: value });
  }
  return fill(element, ...children);
}

/**
 * @param {HTMLElement} element
 * @param {Content[]} children
 */
export function fill(element, ...children) {
  const present = children.filter((child) => child || child === 0);
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : `${child}`)));
  return element;
}

/** @type {(title: string, lead: string) => Node[]} */
export const heading = (title, lead) => [h("h1", {}, title), h("p", {}, lead)];

/** @param {string} text */
export const note = (text) => h("p", { className: "card note" }, text);

/** @param {unknown} error */
export const failure = (error) =>
  h("p", { className: "card note", role: "alert" }, error instanceof Error ? error.message : `${error}`);

/** @param {Content} text */
export const code = (text) => h("code", {}, text);

/** @param {string} hex is shown whole on hover */
export const short = (hex) => h("code", { title: hex }, `${hex.slice(0, 10)}…${hex.slice(-4)}`);

/** @param {string} iso */
export const time = (iso) =>
  h("time", { dateTime: iso }, new Date(iso).toLocaleString([], { dateStyle: "short", timeStyle: "medium" }));

/** @type {(text: string, onclick: () => void) => HTMLElement} */
export const button = (text, onclick) => h("button", { type: "button", onclick }, text);

const TONES = {
  good: ["hit", "trusted", "serves reads", "active", "delivered", "mined", "finalized", "GET"],
  wait: ["miss", "stale", "paused", "pending", "held", "waiting", "POST", "PATCH"],
  bad: ["bypass", "not trusted", "disabled", "failed", "reverted", "replaced", "expired", "DELETE"],
};

/** @param {string} word */
export function badge(word) {
  const [tone = ""] = Object.entries(TONES).find(([, words]) => words.includes(word)) ?? [];
  return h("span", { className: `badge ${tone}` }, word);
}

/**
 * @param {string[]} columns
 * @param {Content[][]} rows
 * @param {string} otherwise what to say when there are no rows
 */
export function table(columns, rows, otherwise) {
  if (rows.length === 0) return note(otherwise);
  const head = h("tr", {}, ...columns.map((column) => h("th", { scope: "col" }, column)));
  const body = rows.map((row) =>
    h("tr", {}, ...row.map((cell, index) => h("td", { "data-label": columns[index] }, cell))),
  );
  return h("div", { className: "card" }, h("table", {}, h("thead", {}, head), h("tbody", {}, ...body)));
}

/** @param {[label: string, value: Content, detail?: string][]} figures */
export const tiles = (figures) =>
  h(
    "dl",
    { className: "tiles" },
    ...figures.map(([label, value, detail]) =>
      h("div", {}, h("dt", {}, label), h("dd", {}, value, detail && h("small", {}, detail))),
    ),
  );

/**
 * An element that shows what some work gives, or its failure.
 * @param {() => Promise<Content[]>} work
 */
export function loading(work) {
  const element = h("div", { "aria-busy": "true" }, note("Loading…"));
  work()
    .then(
      (content) => fill(element, ...content),
      (error) => fill(element, failure(error)),
    )
    .then(() => element.removeAttribute("aria-busy"));
  return element;
}

/** @type {(onsubmit: (values: Record<string, string>, by: HTMLElement | null) => void, ...children: Content[]) => HTMLElement} */
export function form(onsubmit, ...children) {
  const element = /** @type {HTMLFormElement} */ (h("form", { className: "bar" }, ...children));
  element.onsubmit = (event) => {
    event.preventDefault();
    const values = [...new FormData(element)].map(([name, value]) => [name, `${value}`.trim()]);
    onsubmit(Object.fromEntries(values), event.submitter);
  };
  return element;
}

/** @type {(name: string, label: string, more?: Record<string, any>) => HTMLElement} */
export const input = (name, label, more = {}) =>
  h("input", {
    name,
    "aria-label": label,
    placeholder: label,
    required: true,
    spellcheck: false,
    autocapitalize: "off",
    ...more,
  });

/** @param {string} text */
export const submit = (text) => h("button", { className: "main" }, text);

/** @type {(chains: any[], chosen: string | null) => HTMLElement} */
export const chainChoice = (chains, chosen) =>
  h(
    "select",
    { name: "chain", "aria-label": "Chain" },
    ...chains.map(({ chainId, name }) =>
      h(
        "option",
        { value: chainId, selected: `${chainId}` === chosen },
        name ? `${name} (${chainId})` : `Chain ${chainId}`,
      ),
    ),
  );

/** @param {string | bigint} wei */
export function amount(wei) {
  const [unit, scale] =
    BigInt(wei) >= 10n ** 15n ? ["coins", 1e18] : BigInt(wei) >= 10n ** 6n ? ["gwei", 1e9] : ["wei", 1];
  return h(
    "span",
    { title: `${wei} wei` },
    `${(Number(wei) / scale).toLocaleString([], { maximumFractionDigits: 4 })} ${unit}`,
  );
}
