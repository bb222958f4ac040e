// Runs fast-near on LMDB with real contracts, and npm web4-near in front of it. Everything is on loopback.
// Usage: node near-node.js SETUP_FILE, which has {nodePort, referencePort, gateway, accounts: {id: {code, storage}}}.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import wabt from "wabt";
import { unpack } from "../../deploy/devnet/js/published.js";

const { nodePort, referencePort, gateway, accounts } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const NOWHERE = "http://127.0.0.1:1";
Object.assign(process.env, {
  FAST_NEAR_STORAGE_TYPE: "lmdb",
  FAST_NEAR_LMDB_PATH: "lmdb",
  FAST_NEAR_WORKER_COUNT: "2",
  FAST_NEAR_NODE_URL: NOWHERE,
  FAST_NEAR_ARCHIVAL_NODE_URL: NOWHERE,
  FAST_NEAR_BLOCK_DATA_URL: NOWHERE,
  NEARFS_GATEWAY_URL: `${gateway}/first`,
  IPFS_GATEWAY_URL: `${gateway}/second`,
});
const require = createRequire(import.meta.url);
const storage = require("fast-near/storage");
const { Account, BORSH_SCHEMA } = require("fast-near/data-model");
const { serialize } = createRequire(require.resolve("fast-near"))("borsh");

const assembler = await wabt();
const assemble = (text) => Buffer.from(assembler.parseWat("contract", text).toBinary({}).buffer);
const CODE = {
  "web4-min": readFileSync(join(unpack("web4-deploy@0.7.2"), "data/web4-min.wasm")),
  scripted: assemble(readFileSync(new URL("../contracts/scripted.wat", import.meta.url), "utf8")),
  other: assemble('(module (import "env" "input" (func (param i64))) (memory 1) (func (export "other") unreachable))'),
};

await storage.writeBatch((batch) => {
  for (const [id, account] of Object.entries(accounts)) {
    const code = CODE[account.code];
    const code_hash = code ? createHash("sha256").update(code).digest() : Buffer.alloc(32);
    if (code) storage.setBlob(batch, code);
    const fields = new Account({ amount: "1", locked: "0", code_hash, storage_usage: 1 });
    storage.setData(batch, "a", id, null, 1, Buffer.from(serialize(BORSH_SCHEMA, fields)));
    for (const [key, value] of Object.entries(account.storage)) {
      storage.setData(batch, "d", id, Buffer.from(key), 1, Buffer.from(value));
    }
  }
});
await storage.setBlockTimestamp(7, "1");
await storage.setLatestBlockHeight(7);

// web4-near takes its node from a table of networks, and on an address of ours its app from the environment.
require("web4-near/config");
require.cache[require.resolve("web4-near/config")].exports = () => ({
  networkId: "mainnet",
  nodeUrl: `http://127.0.0.1:${nodePort}`,
});
const reference = require("web4-near").callback();

const listen = (handler, port) => new Promise((done) => createServer(handler).listen(port, "127.0.0.1", done));
await listen(require("fast-near").callback(), nodePort);
await listen((request, response) => {
  process.env.CONTRACT_NAME = request.headers["x-app"] ?? process.env.CONTRACT_NAME;
  request.headers.host = `127.0.0.1:${referencePort}`;
  reference(request, response);
}, referencePort);
console.log("started");
