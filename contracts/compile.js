// Compiles the site contract. `npm run contract` writes the result to where the library keeps it.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { compile } from "../deploy/devnet/js/compile.js";

export const SHIPPED = new URL(
  "../core/protocols/src/main/resources/dev/lintel/protocols/hosting/LintelSite.json",
  import.meta.url,
);

/** For Paris, so that it runs on chains without the newer opcodes. With no hash of its source, a comment changes no byte. */
export function compileSite() {
  const settings = {
    optimizer: { enabled: true, runs: 1 },
    viaIR: true,
    evmVersion: "paris",
    metadata: { appendCBOR: false },
  };
  return compile([fileURLToPath(new URL(".", import.meta.url))], { settings }).LintelSite;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SHIPPED, `${JSON.stringify(compileSite())}\n`);
