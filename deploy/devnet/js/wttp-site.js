import { ZeroHash } from "ethers";
import { siteFile } from "./website.js";

const PUBLIC_ROLE = `0x${"ff".repeat(32)}`;

/** HEAD, GET, OPTIONS and LOCATE, by WTTP's numbering of its nine methods. */
const READS = [0, 1, 6, 7];

/** Anyone may read, and only the owner may write. */
export const PUBLIC_HEADER = {
  cache: { immutableFlag: false, preset: 2, custom: "" },
  cors: {
    methods: READS.reduce((mask, method) => mask | (1 << method), 0),
    origins: Array.from({ length: 9 }, (_, method) => (READS.includes(method) ? PUBLIC_ROLE : ZeroHash)),
    preset: 1,
    custom: "",
  },
  redirect: { code: 0, location: "" },
};

/** Each file's path, its name in the samples, and the code of its type. */
const FILES = [
  ["/style.css", "style.css", "0x7463"],
  ["/doorway.svg", "doorway.svg", "0x6973"],
  ["/index.html", "wttp.html", "0x7468"],
];

/**
 * Puts the WTTP sample's files on a site.
 * @param {import("ethers").Contract} site
 * @param {string} publisher
 */
export async function publishWttpSample(site, publisher) {
  for (const [path, name, mimeType] of FILES) {
    const transaction = await site.PUT({
      head: { path, ifModifiedSince: 0, ifNoneMatch: ZeroHash },
      properties: { mimeType, charset: "0x7508", encoding: "0x6964", language: "0x6500" },
      data: [{ data: Buffer.from(siteFile(name)), chunkIndex: 0, publisher }],
    });
    await transaction.wait();
  }
}
