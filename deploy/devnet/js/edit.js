// Changes the headline of the demo's main sample, in one transaction.
import { ownerOn } from "./anvil.js";
import { Website } from "./website.js";

const [rpc, address, headline] = process.argv.slice(2);
if (!headline) {
  console.error("Usage: node edit.js RPC_URL CONTRACT HEADLINE");
  process.exit(2);
}
try {
  const block = await new Website(address, await ownerOn(rpc)).setHeadline(headline);
  console.log(`Changed the headline in block ${block}. Reload the page.`);
  process.exit(0);
} catch (failure) {
  console.error(`Could not change the page. Is the demo still running? (${/** @type {Error} */ (failure).message})`);
  process.exit(1);
}
