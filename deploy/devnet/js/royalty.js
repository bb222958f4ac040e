// Signs in as a publisher, subscribes a receiver of its own, pays that publisher a royalty, and prints the notice.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Contract, randomBytes, solidityPackedKeccak256, Wallet } from "ethers";
import { CHAIN_ID, ownerOn } from "./anvil.js";

const PATIENCE_MS = 60_000;
const ESP_VERSION = 2;
const REGISTRY = [
  "function registerDataPoint(bytes data, address publisher) payable",
  "function getDataPointRoyalty(bytes32 dataPoint) view returns (uint256)",
];

const [rpc, registryAddress, gateway] = process.argv.slice(2);
if (!gateway) {
  console.error("Usage: node royalty.js RPC_URL REGISTRY GATEWAY_URL");
  process.exit(2);
}

/**
 * @param {string} method
 * @param {string} path
 * @param {{ body?: object, token?: string }} [request]
 * @returns {Promise<any>}
 */
async function api(method, path, { body, token } = {}) {
  const response = await fetch(gateway + path, {
    method,
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body: JSON.stringify(body),
  });
  const answer = await response.text();
  if (!response.ok) throw new Error(answer);
  return answer && JSON.parse(answer);
}

/**
 * @param {import("ethers").BaseWallet} publisher
 * @returns {Promise<string>} a token
 */
async function signIn(publisher) {
  const { nonce, domain } = await api("POST", "/v1/auth/nonce");
  const message = [
    `${domain} wants you to sign in with your Ethereum account:`,
    `${publisher.address}\n\n`,
    `URI: ${gateway}`,
    "Version: 1",
    `Chain ID: ${CHAIN_ID}`,
    `Nonce: ${nonce}`,
    `Issued At: ${new Date().toISOString()}`,
  ].join("\n");
  const signature = await publisher.signMessage(message);
  return (await api("POST", "/v1/auth/sign-in", { body: { message, signature } })).token;
}

/** @param {string} publisher */
async function publishAndPay(publisher) {
  const registry = new Contract(registryAddress, REGISTRY, await ownerOn(rpc));
  const data = randomBytes(64);
  await (await registry.registerDataPoint(data, publisher)).wait();
  const value = await registry.getDataPointRoyalty(solidityPackedKeccak256(["bytes", "uint8"], [data, ESP_VERSION]));
  const receipt = await (await registry.registerDataPoint(data, publisher, { value })).wait();
  console.log(`Paid ${value} wei for a data point of theirs, in block ${receipt.blockNumber}.`);
}

try {
  const receiver = createServer().listen(0, "127.0.0.1");
  await once(receiver, "listening");
  const url = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (receiver.address()).port}/`;
  const publisher = Wallet.createRandom();
  const token = await signIn(publisher);
  const { id } = await api("POST", "/v1/subscriptions", { token, body: { url, types: ["royalty.paid"] } });
  console.log(`Subscribed ${url} to the royalties of ${publisher.address}.`);

  const [[request, response]] = await Promise.all([
    once(receiver, "request", { signal: AbortSignal.timeout(PATIENCE_MS) }),
    publishAndPay(publisher.address),
  ]);
  const notice = JSON.parse(await text(request));
  response.end();
  console.log(`The notice arrived, signed ${request.headers["webhook-signature"]}:`);
  console.log(JSON.stringify(notice, null, 2));
  console.log(`Their ledger is at ${gateway}/v1/esp/${CHAIN_ID}/publishers/${publisher.address}`);
  await api("DELETE", `/v1/subscriptions/${id}`, { token });
  process.exit(0);
} catch (failure) {
  console.error(`Could not show a royalty. Is the demo still running? (${/** @type {Error} */ (failure).message})`);
  process.exit(1);
}
