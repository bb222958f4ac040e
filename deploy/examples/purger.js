// Follows one chain in the invalidation feed, and purges a CDN by surrogate key.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";

const POLL_MS = 500;
const RETRY_MS = 5000;
const TIMEOUT_MS = 10_000;

const [gateway, chain, cdn, cursorFile] = process.argv.slice(2);
if (!cursorFile) {
  console.error("Usage: node purger.js GATEWAY_URL CHAIN_ID CDN_URL CURSOR_FILE");
  process.exit(2);
}

/**
 * Put your CDN's own call here. It must throw unless the purge was accepted.
 * @param {string} key
 */
async function purge(key) {
  const headers = { "Surrogate-Key": key };
  const response = await fetch(cdn, { method: "PURGE", headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(`the CDN answered ${response.status}`);
  console.log(`Purged ${key}`);
}

/** @returns {Promise<boolean>} whether the feed has more already */
async function readPage() {
  const cursor = existsSync(cursorFile) ? readFileSync(cursorFile, "utf8") : undefined;
  const url = `${gateway}/v1/feeds/invalidations?chainId=${chain}&after=${cursor ?? "newest"}`;
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok && response.status !== 410) throw new Error(`the feed answered ${response.status}`);
  const page = /** @type {{ events?: any[], next: string, more?: boolean, reset?: boolean }} */ (await response.json());

  const keys = new Set(
    page.events?.map(({ data }) => (data.contract ? `site-${chain}-${data.contract}` : `chain-${chain}`)),
  );
  // With no cursor, or one that is too old, anything may have changed.
  if (!cursor || page.reset) keys.add(`chain-${chain}`);
  for (const key of keys) await purge(key);

  // Saved last, so that a crash repeats a purge and never skips one.
  if (page.next !== cursor) {
    writeFileSync(`${cursorFile}.new`, page.next);
    renameSync(`${cursorFile}.new`, cursorFile);
  }
  return page.more ?? false;
}

for (;;) {
  try {
    if (!(await readPage())) await pause(POLL_MS);
  } catch (failure) {
    console.error(`Will try again: ${/** @type {Error} */ (failure).message}`);
    await pause(RETRY_MS);
  }
}
