// Publishes the demo's main sample again with another headline, which takes one transaction.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CHAIN_ID, accountKey } from "./anvil.js";
import { writeWebsite } from "./website.js";

const [rpc, address, headline] = process.argv.slice(2);
if (!headline) {
  console.error("Usage: node edit.js RPC_URL CONTRACT HEADLINE");
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), "lintel-edit-"));
writeWebsite(folder, headline);
const { status, stderr } = spawnSync(
  fileURLToPath(new URL("../../../lintel", import.meta.url)),
  ["publish", folder, `web3://${address}:${CHAIN_ID}/`, `--rpc=${CHAIN_ID}=${rpc}`, "--yes"],
  { encoding: "utf8", env: { ...process.env, LINTEL_PRIVATE_KEY: accountKey(0), XDG_STATE_HOME: folder } },
);
rmSync(folder, { recursive: true });
if (status === 0) console.log("Published a release with the new headline. Reload the page.");
else console.error(`Could not change the page. Is the demo still running?\n${stderr}`);
process.exit(status ?? 1);
