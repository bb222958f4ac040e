// Put into each HTML page. It does what GatewayLinks.java does, for the URLs that a page makes as it runs.
// Comments and line breaks are taken out before it is sent, so each comment has lines of its own or is a type.
(() => {
  /** @type {string} */
  const root = "{{root}}";
  // These, and SCHEMES, are filled in from the protocols: see GatewayLinks.AS_JSON.
  /** @type {Record<string, any[]>} */
  const forms = { forms: [] };
  const SITE = /^\s*(SCHEMES):\/\/(0x[0-9a-f]{40}@)?([^\s/?#:@\\]+)(?::([0-9a-z-]+))?(?:\/|(?=[?#]|\s*$))/i;
  const WITHIN = /(^|[\s,("'])((?:SCHEMES):\/\/[^\s,)"']+)/gi;
  const IN_CSS = /(url\(\s*["']?)((?:SCHEMES):\/\/[^\s)"']+)/gi;
  const IN_TAG = /(\s(?:src|srcset|href|poster|data)\s*=\s*["']?)((?:SCHEMES):\/\/[^\s"'>]+)/gi;
  const NAMES = ["href", "src", "srcset", "action", "formaction", "poster", "data", "style"];

  /** @param {unknown} url */
  const link = (url) => {
    const text = typeof url === "string" || url instanceof URL ? `${url}` : "";
    const found = SITE.exec(text);
    if (!found) return url;
    const [start, scheme, caller = "", name, given] = found;
    const [label, ...chains] = forms[scheme.toLowerCase()];
    const chain = given || chains.find(([ending]) => name.toLowerCase().endsWith(ending))[1];
    // The browser's parser writes Punycode, and refuses a name that it would not go to.
    let host = name;
    if (/[^!-$&-~]/.test(name)) quietly(() => (host = new URL(`http://${name}.1a`).host.slice(0, -3)));
    const site =
      root && !caller && /^(?=.{1,200}$)[\w-]{1,63}(\.[\w-]{1,63})*$/.test(host)
        ? `${host}.${chain}${label && "."}${label}.${root}`
        : `${root || location.host}${label && "/"}${label}/${caller}${name}:${chain}`;
    return `${location.protocol}//${site}/${text.slice(start.length)}`;
  };

  // See PinnedLinks.java. A URL that leads off this gateway is left alone.
  /** @param {unknown} text */
  const pinned = (text) => {
    const url = new URL(`${link(text)}`, document.baseURI);
    const here = url.host === location.host || (root && `.${url.host}`.endsWith(`.${root}`));
    if (!here || url.search.endsWith("{{mark}}")) return text;
    url.search += `${url.search && "&"}{{mark}}`;
    return url.href;
  };

  /** @type {(text: string, urls: RegExp) => string} */
  const links = (text, urls) => text.replace(urls, (_, lead, url) => lead + link(url));

  // An image starts to load before an observer can see it. What this misses, the observer mends.
  /** @param {unknown} html */
  const markup = (html) =>
    typeof html === "string" ? html.replace(/<[a-z][^<>]*>/gi, (tag) => links(tag, IN_TAG)) : html;

  /** @type {(name: unknown, value: any) => any} */
  const valueOf = (name, value) => {
    const key = `${name}`.toLowerCase().replace("xlink:", "");
    const list = key === "style" ? IN_CSS : key === "srcset" && WITHIN;
    if (list) return typeof value === "string" ? links(value, list) : value;
    return NAMES.includes(key) ? link(value) : value;
  };

  /** @param {() => void} work */
  const quietly = (work) => {
    try {
      work();
    } catch {
      // Whatever goes wrong here, the page runs as it would without this script.
    }
  };

  /** @type {(owner: any, name: string, change: (args: any[]) => unknown) => void} */
  const before = (owner, name, change) =>
    quietly(() => {
      const property = /** @type {any} */ (Object.getOwnPropertyDescriptor(owner, name));
      const part = property.set ? "set" : "value";
      /** @type {(args: any[]) => any[]} */
      const changed = (args) => (quietly(() => args.length && change(args)), args);
      property[part] = new Proxy(property[part], {
        apply: (target, self, args) => Reflect.apply(target, self, changed(args)),
        construct: (target, args, kind) => Reflect.construct(target, changed(args), kind),
      });
      Object.defineProperty(owner, name, property);
    });

  /** @param {any} node */
  const mend = (node) => {
    for (const name of NAMES) {
      const value = node.getAttribute?.(name);
      if (value && valueOf(name, value) !== value) node.setAttribute(name, value);
    }
    if (!root && node.integrity) node.crossOrigin ??= "";
    if (node.integrity && node.href && /style/i.test(node.rel + node.as) && pinned(node.href) !== node.href)
      node.href = pinned(node.href);
  };

  quietly(() => {
    document.currentScript?.remove();
    for (const name of ["fetch", "Request", "open", "EventSource", "Audio"])
      before(window, name, (a) => (a[0] = link(a[0])));
    // Only a secure page's requests say that a script made them.
    if (!isSecureContext)
      for (const name of ["fetch", "Request"])
        before(window, name, (a) => a[1]?.integrity && !(a[0] instanceof Request) && (a[0] = pinned(a[0])));
    before(XMLHttpRequest.prototype, "open", (a) => a.length > 1 && (a[1] = link(a[1])));
    before(Element.prototype, "setAttribute", (a) => a.length > 1 && (a[1] = valueOf(a[0], a[1])));
    before(Element.prototype, "setAttributeNS", (a) => a.length > 2 && (a[2] = valueOf(a[1], a[2])));
    for (const name of ["innerHTML", "outerHTML"]) before(Element.prototype, name, (a) => (a[0] = markup(a[0])));
    before(ShadowRoot.prototype, "innerHTML", (a) => (a[0] = markup(a[0])));
    before(Element.prototype, "insertAdjacentHTML", (a) => a.length > 1 && (a[1] = markup(a[1])));
    for (const tag of "Anchor Link Image Script IFrame Media Video Source Embed Object Form".split(" ")) {
      const owner = /** @type {any} */ (window)[`HTML${tag}Element`].prototype;
      for (const name of NAMES)
        if (Object.hasOwn(owner, name)) before(owner, name, (a) => (a[0] = valueOf(name, a[0])));
    }
    // A cookie with a domain would be sent to every other site under it.
    before(Document.prototype, "cookie", (a) => (a[0] = `${a[0]}`.replace(/;\s*domain\s*=[^;]*/gi, "")));
    new MutationObserver((changes) =>
      quietly(() => {
        for (const { target, addedNodes, attributeName } of changes) {
          if (attributeName) mend(target);
          for (const node of addedNodes) {
            if (node instanceof Element) [node, ...node.querySelectorAll("*")].forEach(mend);
          }
        }
      }),
    ).observe(document, { subtree: true, childList: true, attributeFilter: [...NAMES, "integrity", "rel"] });
  });
})();
