// Signs prepared transactions with ethers, as a dapp would, and prints them as JSON.
// Usage: node sign.js KEY PLAN_FILE. The transactions take the types 2, 1 and 0 in turn.
import { readFileSync } from "node:fs";
import { Wallet } from "ethers";

const [key, file] = process.argv.slice(2);
const signed = JSON.parse(readFileSync(file, "utf8")).transactions.map(({ gas, ...prepared }, index) => {
  const { maxFeePerGas, maxPriorityFeePerGas, ...rest } = prepared;
  const type = 2 - (index % 3);
  const fees = type === 2 ? { maxFeePerGas, maxPriorityFeePerGas } : { gasPrice: maxFeePerGas };
  const accessList = type === 1 ? [{ address: rest.to, storageKeys: [`0x${"00".repeat(32)}`] }] : undefined;
  return new Wallet(key).signTransaction({ ...rest, ...fees, type, accessList, gasLimit: gas });
});
console.log(JSON.stringify(await Promise.all(signed)));
