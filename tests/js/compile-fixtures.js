// Gathers the fixture contracts and the published ones for the Java tests, and tells them where anvil is.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { anvilPath } from "../../deploy/devnet/js/anvil.js";
import { compile } from "../../deploy/devnet/js/compile.js";
import { accountAbstraction, publishedContracts, unpack } from "../../deploy/devnet/js/published.js";

const old = compile([`${unpack("wttp-handler@2.0.33")}/dist/contracts`, "tests/contracts/wttp2"], { optimize: true });
// The package's own entry point would need all of its dependencies.
const flat = readFileSync(`${unpack("ethstorage-sdk@4.2.4")}/src/param/bytecode.ts`, "utf8");
const contracts = {
  ...compile(["deploy/devnet/contracts", "tests/contracts"]),
  ...publishedContracts(),
  FlatDirectory: { bytecode: /FlatDirectoryBytecode: string =\s*"(0x\w+)"/.exec(flat)?.[1] },
  OldSite: old.OldSite,
  OldStorage: old.DataPointStorage,
  OldRegistry: old.DataPointRegistry,
};
mkdirSync("tests/target", { recursive: true });
writeFileSync(
  "tests/target/fixtures.json",
  JSON.stringify({ anvil: anvilPath(), contracts, accountAbstraction: accountAbstraction() }),
);
