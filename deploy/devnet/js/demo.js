// Run by `lintel demo`. Starts a dev chain and deploys the samples, printing progress and then one line of JSON.
// Its argument is a folder to work in. It runs until its standard input closes, which happens even when the gateway is killed.
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Contract, ContractFactory, Wallet } from "ethers";
import { SHIPPED } from "../../../contracts/compile.js";
import { CHAIN_ID, accountKey, ownerOn, startAnvil } from "./anvil.js";
import { compile } from "./compile.js";
import { appWith, nearNode } from "./near.js";
import { accountAbstraction, publishedContracts } from "./published.js";
import { writeWebsite } from "./website.js";
import { PUBLIC_HEADER } from "./wttp-site.js";

/** @param {string} relative */
const here = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** @param {string} word */
const shellWord = (word) => (/^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

process.stdin.on("end", () => process.exit()).resume();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());

console.log("Starting the dev chain");
const rpc = await startAnvil();
const owner = await ownerOn(rpc);

console.log("Compiling the sample sites, and fetching the ESP and WTTP contracts");
/** @type {ReturnType<typeof publishedContracts>} */
const artifacts = {
  ...compile([here("../contracts")]),
  ...publishedContracts(),
  LintelSite: JSON.parse(readFileSync(SHIPPED, "utf8")),
};

/**
 * @param {string} name
 * @param {unknown[]} parameters
 */
async function deploy(name, ...parameters) {
  const contract = await new ContractFactory(artifacts[name].abi, artifacts[name].bytecode, owner).deploy(
    ...parameters,
  );
  await contract.waitForDeployment();
  return (await contract.getAddress()).toLowerCase();
}

console.log("Deploying them");
const website = await deploy("LintelSite");
const signpost = await deploy("Signpost");
const swatches = await deploy("Swatches");

const WEI_PER_GAS = 1_000_000;
const espRegistry = await deploy("DataPointRegistry", owner.address, await deploy("DataPointStorage"), WEI_PER_GAS);
const wttpSite = await deploy("Web3Site", owner.address, espRegistry, PUBLIC_HEADER);
for (const transaction of accountAbstraction()) await (await owner.sendTransaction(transaction)).wait();
// anvil gives coin to its first ten accounts, so this author has none.
const keys = { samples: accountKey(0), user: accountKey(9), sponsor: accountKey(8), sponsored: accountKey(10) };
await (
  await new Contract(website, artifacts.LintelSite.abi, owner).setPublishers([new Wallet(keys.sponsored).address])
).wait();

const work = process.argv[2];
mkdirSync(join(work, "sponsored"));
writeWebsite(join(work, "sponsored"), "A sponsor paid for this page");
mkdirSync(join(work, "website"));
writeWebsite(join(work, "website"), "This page lives on a blockchain");
const folders = [
  { path: join(work, "website"), url: `web3://${website}:${CHAIN_ID}/` },
  { path: here("../site/wttp"), url: `wttp://${wttpSite}:${CHAIN_ID}/` },
];

const app = { code: await appWith(readFileSync(here("../site/web4.html"))) };
const nearServer = createServer(await nearNode(join(work, "near"), { "doorway.near": app }));
await new Promise((listening) => nearServer.listen(0, "127.0.0.1", () => listening(0)));
const near = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (nearServer.address()).port}`;

/** @type {(title: string, scheme: string, address: string, path?: string) => object} */
const sample = (title, scheme, address, path = "/") => ({
  title,
  path,
  url: `${scheme}://${address}:${CHAIN_ID}${path}`,
  subdomain: `${address}.${CHAIN_ID}${scheme === "wttp" ? ".wttp" : ""}`,
});
const pages = [
  sample("A small site (ERC-5219 mode)", "web3", website),
  sample("A page that the contract writes itself (manual mode)", "web3", signpost),
  sample("A function's result as an image (auto mode)", "web3", swatches, "/swatch/200?mime.type=svg"),
  sample("A WTTP site on ESP storage", "wttp", wttpSite),
  { title: "A web4 app on NEAR", path: "/", url: "web4://doorway.near/", subdomain: "doorway.near" },
];
const editCommand = ["node", here("edit.js"), rpc, website, "Hello from a new block"].map(shellWord).join(" ");
const royaltyCommand = ["node", here("royalty.js"), rpc, espRegistry].map(shellWord).join(" ");
const sponsoredCommand = `LINTEL_PRIVATE_KEY=${keys.sponsored} ${[here("../../../lintel"), "publish", join(work, "sponsored"), folders[0].url, "--rpc", `${CHAIN_ID}=${rpc}`].map(shellWord).join(" ")}`;
const sponsored = { site: website, command: sponsoredCommand };
console.log(
  JSON.stringify({
    chainId: CHAIN_ID,
    rpc,
    near,
    espRegistry,
    pages,
    editCommand,
    royaltyCommand,
    sponsored,
    folders,
    keys,
  }),
);
