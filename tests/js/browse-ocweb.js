// Changes the OCWebsite fixture on chain, and after each change loads the page until it is another than before.
// Usage: node browse-ocweb.js CHROMIUM ORIGIN RPC SITE FAR_SITE FILES_PLUGIN PROXY_PLUGIN
import { gzipSync } from "node:zlib";
import { browse, transact } from "./browser.js";

await browse(async (page, [origin, rpc, site, far, files, proxy]) => {
  const send = (to, signature, ...values) => transact(rpc, to, signature, values);
  const upload = (on, version, path, bytes, encoding = "") =>
    send(files, "upload(address,uint256,string,string,bytes)", on, version, path, encoding, Buffer.from(bytes));
  const append = (on, path, bytes) =>
    send(files, "append(address,uint256,string,bytes)", on, 0, path, Buffer.from(bytes));

  await page.route(`${origin}/blank`, (route) => route.fulfill({ body: "" }));
  await page.goto(`${origin}/blank`);
  await page.unrouteAll();
  const etags = new Set();
  const load = (path) =>
    page.evaluate(async (url) => {
      const response = await fetch(url);
      return {
        shown: `${response.status} ${await response.text()}`,
        hit: response.headers.get("cache-status") === "lintel; hit",
        etag: response.headers.get("etag"),
      };
    }, path);
  const until = async (path, test) => {
    for (const deadline = Date.now() + 60_000; ;) {
      const seen = await load(path);
      if (test(seen) || Date.now() > deadline) return seen;
    }
  };

  const steps = [];
  /** Each path is in the cache before the change, so that only an invalidation can show it. */
  const step = async (paths, change) => {
    const before = {};
    for (const [name, path] of Object.entries(paths)) before[name] = await until(path, ({ hit }) => hit);
    await change();
    for (const [name, path] of Object.entries(paths)) {
      const after = await until(path, ({ shown }) => shown !== before[name].shown);
      if (name === "upload" || name === "append") etags.add(after.etag);
      steps.push(`${name}: ${after.shown}`);
    }
  };

  await send(proxy, "point(address,string)", far, far);
  await step({ upload: "/my file.txt" }, () => upload(site, 0, "/my file.txt", "first"));
  await step({ append: "/my file.txt", query: "/my file.txt?v=2" }, () => append(site, "/my file.txt", " second"));
  const packed = gzipSync("one stream in two chunks");
  await upload(site, 0, "/hidden", packed.subarray(0, 15), "gzip");
  await append(site, "/hidden", packed.subarray(15));
  const rename = (from, to) => send(files, "rename(address,uint256,string,string)", site, 0, from, to);
  await step({ compressed: "/packed" }, () => rename("/hidden", "/packed"));
  await step({ "old name": "/my file.txt", "new name": "/new.txt" }, () => rename("/my file.txt", "/new.txt"));

  await step({ proxied: "/far/a.txt" }, () => upload(far, 0, "/a.txt", "far"));
  await step({ "proxied change": "/far/a.txt" }, () => append(far, "/a.txt", "ther"));
  await upload(site, 1, "/new.txt", "version one");
  await step({ version: "/new.txt" }, () => send(site, "setLive(uint256)", 1));
  return { steps, etags: [...etags] };
}, /status of 404/);
