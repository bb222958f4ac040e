// npm web3protocol behind a plain HTTP server, for one site.
// Usage: node reference-server.js PORT CHAIN_ID RPC_URL SITE_URL
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { Client } from "web3protocol";

const [port, id, rpc, site] = process.argv.slice(2);
const client = new Client([{ id: Number(id), name: "dev", shortName: "dev", rpcUrls: [rpc], contracts: {} }]);

createServer(async (request, response) => {
  try {
    const { httpCode, httpHeaders, output } = await client.fetchUrl(site + request.url);
    await pipeline(output, response.writeHead(httpCode, httpHeaders));
  } catch {
    response.destroy();
  }
}).listen(Number(port), "127.0.0.1", () => console.log("listening"));
