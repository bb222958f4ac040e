// Compiles the fixture contracts for the Java tests, and tells them where anvil is.
import { mkdirSync, writeFileSync } from "node:fs";
import { anvilPath } from "../../deploy/devnet/js/anvil.js";
import { compile } from "../../deploy/devnet/js/compile.js";

mkdirSync("tests/target", { recursive: true });
const contracts = compile("deploy/devnet/contracts", "tests/contracts");
writeFileSync("tests/target/fixtures.json", JSON.stringify({ anvil: anvilPath(), contracts }));
