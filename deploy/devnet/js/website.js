import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string} name */
const sample = (name) => new URL(`../site/${name}`, import.meta.url);

/** @param {string} text */
const escapeHtml = (text) => text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);

/** @param {number} count */
function primes(count) {
  /** @type {number[]} */
  const found = [];
  for (let n = 2; found.length < count; n++) {
    const bound = found.find((p) => n % p === 0 || p * p > n);
    if (bound === undefined || n % bound !== 0) found.push(n);
  }
  return found;
}

/**
 * Writes the files of the main sample, for `lintel publish`.
 * @param {string} folder
 * @param {string} headline
 */
export function writeWebsite(folder, headline) {
  for (const name of ["style.css", "doorway.svg"]) copyFileSync(sample(`wttp/${name}`), join(folder, name));
  writeFileSync(join(folder, "primes.txt"), `${primes(10000).join("\n")}\n`);
  const page = readFileSync(sample("website.html"), "utf8");
  writeFileSync(
    join(folder, "index.html"),
    page.replace("{{headline}}", () => escapeHtml(headline)),
  );
}
