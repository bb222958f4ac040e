// Calls a function in a transaction on the dev chain, and ends when that is mined. It prints only a failure.
import { parseArgs } from "node:util";
import { Interface } from "ethers";
import { ownerOn } from "./anvil.js";

const { values, positionals } = parseArgs({ options: { wei: { type: "string" } }, allowPositionals: true });
const [rpc, to, signature, ...parameters] = positionals;
if (!signature) {
  console.error("Usage: node send.js RPC_URL CONTRACT 'name(type,...)' [ARGUMENT...] [--wei AMOUNT]");
  process.exit(2);
}
try {
  const data = new Interface([`function ${signature}`]).encodeFunctionData(signature, parameters);
  const owner = await ownerOn(rpc);
  await (await owner.sendTransaction({ to, data, value: values.wei })).wait();
  process.exit(0);
} catch (failure) {
  console.error(`Could not call ${signature}: ${/** @type {Error} */ (failure).message}`);
  process.exit(1);
}
