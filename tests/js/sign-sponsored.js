// Signs a sponsored plan with viem, as an outside client would, and prints the body of its job.
// Usage: node sign-sponsored.js KEY PLAN_FILE
import { readFileSync } from "node:fs";
import { privateKeyToAccount } from "viem/accounts";

const [key, file] = process.argv.slice(2);
const account = privateKeyToAccount(key);
const plan = JSON.parse(readFileSync(file, "utf8"));
const userOperations = await Promise.all(
  plan.userOperations.map(async (data) => ({ ...data.message, signature: await account.signTypedData(data) })),
);
const authorization = plan.authorization && { ...(await account.signAuthorization(plan.authorization)), v: undefined };
console.log(JSON.stringify({ userOperations, authorization }));
