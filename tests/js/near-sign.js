// Prints what near-api-js makes of a function call: {publicKey, signed}. Usage: node near-sign.js CALL_AS_JSON
import near from "near-api-js";

const { key, signer, receiver, nonce, blockHash, method, args, gas } = JSON.parse(process.argv[2]);
const pair = near.KeyPair.fromString(key);
const [, signed] = await near.transactions.signTransaction(
  receiver,
  nonce,
  [near.transactions.functionCall(method, Buffer.from(args), gas, "0")],
  near.utils.serialize.base_decode(blockHash),
  await near.InMemorySigner.fromKeyPair("mainnet", signer, pair),
  signer,
  "mainnet",
);
console.log(
  JSON.stringify({ publicKey: `${pair.getPublicKey()}`, signed: Buffer.from(signed.encode()).toString("base64") }),
);
