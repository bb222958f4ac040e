// Put into a page that is served by path, where it has no storage. Once it asks for some, its reader is offered the site's own host.
(() => {
  const offer = document.createElement("a");
  const show = () => {
    offer.href = "//{{origin}}" + location.pathname.slice(Number("{{prefixLength}}")) + location.search + location.hash;
    offer.target = "_top";
    offer.textContent = "This site needs storage, which it cannot have here. Open it at its own address.";
    offer.style.cssText = "all:initial;position:fixed;inset:0 0 auto;z-index:2147483647;padding:1em;cursor:pointer";
    offer.style.cssText += ";background:#123;color:#fff;font:16px sans-serif;text-decoration:underline";
    document.documentElement.append(offer);
  };
  /** @type {[any, string][]} */
  const stores = [
    [window, "localStorage"],
    [window, "sessionStorage"],
    [window, "indexedDB"],
    [window, "caches"],
    [Document.prototype, "cookie"],
    [Navigator.prototype, "serviceWorker"],
  ];
  for (const [owner, name] of stores) {
    const property = /** @type {any} */ (Object.getOwnPropertyDescriptor(owner, name));
    for (const part of ["get", "set"].filter((part) => property?.[part])) {
      property[part] = new Proxy(property[part], { apply: (...call) => (setTimeout(show), Reflect.apply(...call)) });
      Object.defineProperty(owner, name, property);
    }
  }
})();
