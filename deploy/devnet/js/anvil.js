import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { HDNodeWallet, JsonRpcProvider } from "ethers";

export const CHAIN_ID = 31337;

/** The path of the binary itself. The package's own launcher would stand between us and the process. */
export function anvilPath() {
  const arch = process.arch === "x64" ? "amd64" : process.arch;
  return createRequire(import.meta.url).resolve(`@foundry-rs/anvil-${process.platform}-${arch}/bin/anvil`);
}

/**
 * Starts anvil on a free loopback port. It is stopped when this process exits.
 * @returns {Promise<string>} its URL
 */
export function startAnvil() {
  const anvil = spawn(anvilPath(), ["--host", "127.0.0.1", "--port", "0", "--chain-id", `${CHAIN_ID}`], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.on("exit", () => anvil.kill());
  return new Promise((resolve, reject) => {
    anvil.on("error", reject).on("exit", (code) => reject(new Error(`anvil ended with code ${code}`)));
    createInterface(anvil.stdout).on("line", (line) => {
      const address = /^Listening on (\S+)/.exec(line)?.[1];
      if (address) resolve(`http://${address}`);
    });
  });
}

/**
 * The first of anvil's unlocked accounts, which owns the samples.
 * @param {string} rpc
 */
export function ownerOn(rpc) {
  return new JsonRpcProvider(rpc, CHAIN_ID, { staticNetwork: true, pollingInterval: 50, cacheTimeout: -1 }).getSigner();
}

/**
 * The private key of one of anvil's accounts. Everyone knows these.
 * @param {number} index
 */
export function accountKey(index) {
  return HDNodeWallet.fromPhrase(`${"test ".repeat(11)}junk`, "", `m/44'/60'/0'/0/${index}`).privateKey;
}
