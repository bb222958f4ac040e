// Reads each URL with npm web3protocol, and prints the answers as a JSON array.
// Usage: node reference-client.js CHAIN_ID RPC_URL URL...
import { Client } from "web3protocol";

const [id, rpc, ...urls] = process.argv.slice(2);
const client = new Client([{ id: Number(id), name: "dev", shortName: "dev", rpcUrls: [rpc], contracts: {} }]);

async function read(url) {
  try {
    const { httpCode, httpHeaders, output } = await client.fetchUrl(url);
    const body = Buffer.from(await new Response(output).arrayBuffer());
    return {
      status: httpCode,
      type: new Headers(httpHeaders).get("content-type") ?? "",
      body: `0x${body.toString("hex")}`,
    };
  } catch {
    return { status: 400, type: "", body: "0x" };
  }
}

const answers = [];
for (const url of urls) answers.push(await read(url));
console.log(JSON.stringify(answers));
