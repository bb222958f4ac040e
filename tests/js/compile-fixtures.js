// Gathers the fixture contracts and the published ones for the Java tests, and tells them where anvil is.
import { mkdirSync, writeFileSync } from "node:fs";
import { anvilPath } from "../../deploy/devnet/js/anvil.js";
import { compile } from "../../deploy/devnet/js/compile.js";
import { publishedContracts, unpack } from "../../deploy/devnet/js/published.js";

const old = compile([`${unpack("wttp-handler@2.0.33")}/dist/contracts`, "tests/contracts/wttp2"], { optimize: true });
const contracts = {
  ...compile(["deploy/devnet/contracts", "tests/contracts"]),
  ...publishedContracts(),
  OldSite: old.OldSite,
  OldStorage: old.DataPointStorage,
  OldRegistry: old.DataPointRegistry,
};
mkdirSync("tests/target", { recursive: true });
writeFileSync("tests/target/fixtures.json", JSON.stringify({ anvil: anvilPath(), contracts }));
