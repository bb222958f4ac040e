// Compiles a folder of Solidity, deploys one of its contracts on the dev chain, and prints the address.
import { ContractFactory } from "ethers";
import { ownerOn } from "./anvil.js";
import { compile } from "./compile.js";

const [rpc, folder, name] = process.argv.slice(2);
if (!name) {
  console.error("Usage: node deploy.js RPC_URL FOLDER CONTRACT_NAME");
  process.exit(2);
}
try {
  const artifact = compile([folder])[name];
  if (!artifact) throw new Error(`${folder} has no such contract`);
  const contract = await new ContractFactory(artifact.abi, artifact.bytecode, await ownerOn(rpc)).deploy();
  await contract.waitForDeployment();
  console.log((await contract.getAddress()).toLowerCase());
  process.exit(0);
} catch (failure) {
  console.error(`Could not deploy ${name}: ${/** @type {Error} */ (failure).message}`);
  process.exit(1);
}
