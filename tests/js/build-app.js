// Builds tests/vite-app, with a picture and the rule of a single-page app.
// Usage: node build-app.js OUTPUT_FOLDER
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";

const outDir = process.argv[2];
await build({ root: fileURLToPath(new URL("../vite-app", import.meta.url)), logLevel: "silent", build: { outDir } });
copyFileSync(new URL("../../docs/console.png", import.meta.url), join(outDir, "photo.png"));
writeFileSync(join(outDir, "_redirects"), "/* /index.html 200\n");
console.log("{}");
