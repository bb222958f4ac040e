// Prints the keystore that ethers makes of a key. Usage: node keystore.js KEY PASSWORD
import { Wallet, encryptKeystoreJsonSync } from "ethers";

const [key, password] = process.argv.slice(2);
console.log(encryptKeystoreJsonSync(new Wallet(key), password, { scrypt: { N: 1024 } }));
