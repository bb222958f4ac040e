// Stands in for a CDN in the guide to purging. It keeps a page that declares evm-events until its key is purged.
import { createServer, get } from "node:http";
import { buffer } from "node:stream/consumers";

const [port, gateway] = process.argv.slice(2);
if (!gateway) {
  console.error("Usage: node toy-cdn.js PORT GATEWAY_URL");
  process.exit(2);
}

/** @typedef {{ status: number, headers: import("node:http").IncomingHttpHeaders, body: Buffer }} Page */

/** @type {Map<string, Page>} by host, path and query */
const pages = new Map();

/**
 * @param {import("node:http").IncomingMessage} request
 * @returns {Promise<Page>}
 */
async function fromGateway({ url, headers }) {
  /** @type {import("node:http").IncomingMessage} */
  const answer = await new Promise((resolve, reject) =>
    get(gateway, { path: url, headers: { host: headers.host } }, resolve).on("error", reject),
  );
  return { status: answer.statusCode ?? 502, headers: answer.headers, body: await buffer(answer) };
}

createServer(async (request, response) => {
  if (request.method === "PURGE") {
    const key = `${request.headers["surrogate-key"]}`;
    for (const [url, { headers }] of pages) {
      if (`${headers["surrogate-key"]}`.split(" ").includes(key)) pages.delete(url);
    }
    response.writeHead(204).end();
    return;
  }
  try {
    const url = `${request.headers.host}${request.url}`;
    const kept = pages.get(url);
    const page = kept ?? (await fromGateway(request));
    if (page.status === 200 && page.headers["cache-control"]?.includes("evm-events")) pages.set(url, page);
    response.writeHead(page.status, { ...page.headers, "X-Cache": kept ? "hit" : "miss" }).end(page.body);
  } catch {
    response.writeHead(502).end();
  }
}).listen(Number(port), "127.0.0.1", () => console.log(`Listening on port ${port}`));
