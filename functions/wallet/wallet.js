// Drives web4's login and signing pages through NEAR Connect. The gateway puts the task on the page's body.
import { NearConnector } from "@hot-labs/near-connect";
import { ed25519 } from "@noble/curves/ed25519.js";
import { base58, base64 } from "@scure/base";

/**
 * @typedef {{ signerId: string, methodName: string, args: string, gas: string, deposit: string }} Call
 * @type {{ network: "mainnet" | "testnet", app: string, contractId: string, callbackUrl: string, manifest?: string, call?: Call }}
 */
const task = JSON.parse(document.body.dataset.task ?? "");
const connector = new NearConnector({
  network: task.network,
  manifest: task.manifest,
  autoConnect: false,
  footerBranding: null,
});

/** @param {string} selector */
const element = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @param {string | null} key */
function keepKey(key) {
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `web4_private_key=${key ?? "; Max-Age=0"}; Path=/; SameSite=Lax${secure}`;
}

/** The app gets a key of its own if the wallet can add one. Without it, each call goes to the wallet. */
async function logIn() {
  const walletId = await connector.selectWallet();
  const addsKeys = (await connector.wallet(walletId)).manifest.features.signInWithFunctionCallKey;
  const { secretKey, publicKey } = ed25519.keygen();
  const wallet = await connector.connect({
    walletId,
    addFunctionCallKey: addsKeys
      ? {
          contractId: task.contractId,
          publicKey: `ed25519:${base58.encode(publicKey)}`,
          allowMethods: { anyMethod: true },
        }
      : undefined,
  });
  const [{ accountId }] = await wallet.getAccounts();
  keepKey(addsKeys ? `ed25519:${base58.encode(Uint8Array.of(...secretKey, ...publicKey))}` : null);
  location.replace(
    `/web4/login/complete?${new URLSearchParams({ account_id: accountId, web4_callback_url: task.callbackUrl })}`,
  );
}

/**
 * Wallets take an object more reliably than bytes, but it must give the same bytes back.
 * @param {Uint8Array} bytes
 */
function asArguments(bytes) {
  const text = new TextDecoder().decode(bytes);
  try {
    return text.startsWith("{") && JSON.stringify(JSON.parse(text)) === text ? JSON.parse(text) : bytes;
  } catch {
    return bytes;
  }
}

/** @param {Call} call */
async function send({ signerId, methodName, args, gas, deposit }) {
  const wallet = await connector.wallet().catch(() => connector.connect());
  const { status } = await wallet.signAndSendTransaction({
    signerId,
    receiverId: task.contractId,
    actions: [{ type: "FunctionCall", params: { methodName, args: asArguments(base64.decode(args)), gas, deposit } }],
  });
  if (typeof status === "object" && status.Failure)
    throw new Error(`The call failed: ${JSON.stringify(status.Failure)}`);
  location.replace(task.callbackUrl);
}

/** @param {string} yocto */
const inNear = (yocto) =>
  `${yocto
    .padStart(25, "0")
    .replace(/(\d{24})$/, ".$1")
    .replace(/\.?0*$/, "")} NEAR`;

const { call } = task;
const facts = call
  ? {
      From: call.signerId,
      Contract: task.contractId,
      Method: call.methodName,
      Arguments: new TextDecoder().decode(base64.decode(call.args)),
      Deposit: inNear(call.deposit),
    }
  : { "May call": `${task.contractId}, with no deposit` };
for (const [name, value] of Object.entries(facts)) {
  element("dl").append(
    Object.assign(document.createElement("dt"), { textContent: name }),
    Object.assign(document.createElement("dd"), { textContent: value }),
  );
}
document.title = element("h1").textContent = call ? "Confirm a transaction" : `Log in to ${task.app}`;
element("a").setAttribute("href", task.callbackUrl);
const button = element("button");
button.textContent = call ? "Send with wallet" : "Choose a wallet";
button.addEventListener("click", async () => {
  button.toggleAttribute("disabled", true);
  element("[role=alert]").textContent = "";
  try {
    await (call ? send(call) : logIn());
  } catch (error) {
    element("[role=alert]").textContent =
      error instanceof Error ? error.message : `The wallet refused: ${JSON.stringify(error)}`;
    button.toggleAttribute("disabled", false);
  }
});
