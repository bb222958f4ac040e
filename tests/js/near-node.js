// Runs fast-near on LMDB with real contracts, and npm web4-near in front of it. Everything is on loopback.
// Usage: node near-node.js SETUP_FILE, which has {nodePort, referencePort, gateway, accounts: {id: {code, storage}}}.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { assemble, nearNode } from "../../deploy/devnet/js/near.js";
import { unpack } from "../../deploy/devnet/js/published.js";

const { nodePort, referencePort, gateway, accounts } = JSON.parse(readFileSync(process.argv[2], "utf8"));
Object.assign(process.env, {
  NEARFS_GATEWAY_URL: `${gateway}/first`,
  IPFS_GATEWAY_URL: `${gateway}/second`,
});
const require = createRequire(import.meta.url);
const CODE = {
  "web4-min": readFileSync(join(unpack("web4-deploy@0.7.2"), "data/web4-min.wasm")),
  scripted: await assemble(readFileSync(new URL("../contracts/scripted.wat", import.meta.url), "utf8")),
  other: await assemble(
    '(module (import "env" "input" (func (param i64))) (memory 1) (func (export "other") unreachable))',
  ),
};

const node = await nearNode(
  "lmdb",
  Object.fromEntries(Object.entries(accounts).map(([id, { code, storage }]) => [id, { code: CODE[code], storage }])),
);

// web4-near takes its node from a table of networks, and on an address of ours its app from the environment.
require("web4-near/config");
require.cache[require.resolve("web4-near/config")].exports = () => ({
  networkId: "mainnet",
  nodeUrl: `http://127.0.0.1:${nodePort}`,
});
const reference = require("web4-near").callback();

const listen = (handler, port) => new Promise((done) => createServer(handler).listen(port, "127.0.0.1", done));
await listen(node, nodePort);
await listen((request, response) => {
  process.env.CONTRACT_NAME = request.headers["x-app"] ?? process.env.CONTRACT_NAME;
  request.headers.host = `127.0.0.1:${referencePort}`;
  reference(request, response);
}, referencePort);
console.log("started");
