import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Contract } from "ethers";

/** Small enough for one transaction on any chain. */
const CHUNK = 8192;

const ABI = [
  "function put(string path, string contentType, string encoding, bytes firstChunk)",
  "function append(string path, bytes chunk)",
];

/** @param {string} name */
const siteFile = (name) => readFileSync(new URL(`../site/${name}`, import.meta.url), "utf8");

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

/** The main sample: files in a `Website` contract. */
export class Website {
  /**
   * @param {string} address
   * @param {import("ethers").Signer} owner
   */
  constructor(address, owner) {
    this.contract = new Contract(address, ABI, owner);
  }

  async publish() {
    await this.#upload("/style.css", "text/css", "", Buffer.from(siteFile("wttp/style.css")));
    await this.#upload("/doorway.svg", "image/svg+xml", "", Buffer.from(siteFile("wttp/doorway.svg")));
    await this.#upload("/primes.txt", "text/plain; charset=utf-8", "gzip", gzipSync(`${primes(10000).join("\n")}\n`));
    await this.setHeadline("This page lives on a blockchain");
  }

  /** @param {string} headline */
  setHeadline(headline) {
    const page = siteFile("website.html").replace("{{headline}}", () => escapeHtml(headline));
    return this.#upload("/", "text/html; charset=utf-8", "", Buffer.from(page));
  }

  /**
   * @param {string} path
   * @param {string} type
   * @param {string} encoding
   * @param {Buffer} bytes
   * @returns {Promise<number>} the block that holds the last chunk
   */
  async #upload(path, type, encoding, bytes) {
    let receipt = await (await this.contract.put(path, type, encoding, bytes.subarray(0, CHUNK))).wait();
    for (let at = CHUNK; at < bytes.length; at += CHUNK) {
      receipt = await (await this.contract.append(path, bytes.subarray(at, at + CHUNK))).wait();
    }
    return receipt.blockNumber;
  }
}
