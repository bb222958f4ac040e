// Run by `lintel demo`. Starts a dev chain and deploys the samples, printing progress and then one line of JSON.
// It runs until its standard input closes, which happens even when the gateway is killed.
import { fileURLToPath } from "node:url";
import { ContractFactory } from "ethers";
import { CHAIN_ID, ownerOn, startAnvil } from "./anvil.js";
import { compile } from "./compile.js";
import { Website } from "./website.js";

/** @param {string} relative */
const here = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** @param {string} word */
const shellWord = (word) => (/^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

process.stdin.on("end", () => process.exit()).resume();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());

console.log("Starting the dev chain");
const rpc = await startAnvil();
const owner = await ownerOn(rpc);

console.log("Compiling the sample sites");
const artifacts = compile(here("../contracts"));

/** @param {string} name */
async function deploy(name) {
  const contract = await new ContractFactory(artifacts[name].abi, artifacts[name].bytecode, owner).deploy();
  await contract.waitForDeployment();
  return (await contract.getAddress()).toLowerCase();
}

console.log("Deploying them");
const website = await deploy("Website");
const signpost = await deploy("Signpost");
const swatches = await deploy("Swatches");
await new Website(website, owner).publish();

const pages = [
  { title: "A small site (ERC-5219 mode)", contract: website, path: "/" },
  { title: "A page that the contract writes itself (manual mode)", contract: signpost, path: "/" },
  { title: "A function's result as an image (auto mode)", contract: swatches, path: "/swatch/200?mime.type=svg" },
];
const editCommand = ["node", here("edit.js"), rpc, website, "Hello from a new block"].map(shellWord).join(" ");
console.log(JSON.stringify({ chainId: CHAIN_ID, rpc, pages, editCommand }));
