// A NEAR node that runs real view calls: fast-near, on a database of its own and with nowhere else to ask.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import wabt from "wabt";

const NOWHERE = "http://127.0.0.1:1";

/** @param {string} text a module in WebAssembly's text format */
export async function assemble(text) {
  return Buffer.from((await wabt()).parseWat("contract", text).toBinary({}).buffer);
}

/**
 * A web4 app that gives one page for every path.
 * @param {Buffer} page
 */
export function appWith(page) {
  const answer = JSON.stringify({ contentType: "text/html", body: page.toString("base64") });
  return assemble(`(module (import "env" "value_return" (func $give (param i64 i64))) (memory 1)
    (data (i32.const 0) ${JSON.stringify(answer)})
    (func (export "web4_get") (call $give (i64.const ${answer.length}) (i64.const 0))))`);
}

/**
 * Can be called once in a process.
 * @param {string} folder for its database
 * @param {Record<string, { code?: Buffer, storage?: Record<string, string> }>} accounts
 * @returns {Promise<import("node:http").RequestListener>}
 */
export async function nearNode(folder, accounts) {
  Object.assign(process.env, {
    FAST_NEAR_STORAGE_TYPE: "lmdb",
    FAST_NEAR_LMDB_PATH: folder,
    FAST_NEAR_WORKER_COUNT: "2",
    FAST_NEAR_NODE_URL: NOWHERE,
    FAST_NEAR_ARCHIVAL_NODE_URL: NOWHERE,
    FAST_NEAR_BLOCK_DATA_URL: NOWHERE,
  });
  /** @type {(name: string) => any} */
  const load = createRequire(import.meta.url);
  const storage = load("fast-near/storage");
  const { Account, BORSH_SCHEMA } = load("fast-near/data-model");
  const { serialize } = createRequire(import.meta.resolve("fast-near"))("borsh");
  await storage.writeBatch((/** @type {unknown} */ batch) => {
    for (const [id, { code, storage: kept = {} }] of Object.entries(accounts)) {
      const code_hash = code ? createHash("sha256").update(code).digest() : Buffer.alloc(32);
      if (code) storage.setBlob(batch, code);
      const fields = new Account({ amount: "1", locked: "0", code_hash, storage_usage: 1 });
      storage.setData(batch, "a", id, null, 1, Buffer.from(serialize(BORSH_SCHEMA, fields)));
      for (const [key, value] of Object.entries(kept)) {
        storage.setData(batch, "d", id, Buffer.from(key), 1, Buffer.from(value));
      }
    }
  });
  await storage.setBlockTimestamp(7, "1");
  await storage.setLatestBlockHeight(7);
  return load("fast-near").callback();
}
