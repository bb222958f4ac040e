import { Interface } from "ethers";
import { chromium } from "playwright-core";
import { ownerOn } from "../../deploy/devnet/js/anvil.js";

/** Sends a transaction from anvil's first account, and waits for it. */
export async function transact(rpc, to, signature, values) {
  const owner = await ownerOn(rpc);
  const data = new Interface([`function ${signature}`]).encodeFunctionData(signature, values);
  await (await owner.sendTransaction({ to, data })).wait();
  owner.provider.destroy();
}

/**
 * Runs a story in a Chromium that can reach only loopback, and prints what it gives as JSON, with the errors that the
 * pages logged. The first argument of the script is Chromium's path. Errors that match `expected` are left out: Chromium logs
 * every response that is a refusal.
 */
export async function browse(story, expected = /^$/) {
  const browser = await chromium.launch({
    executablePath: process.argv[2],
    args: [
      "--disable-quic",
      "--no-proxy-server",
      "--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1100, height: 720 } });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "console",
      (message) => message.type() === "error" && errors.push(`${message.text()} ${message.location().url}`),
    );
    const seen = await story(page, process.argv.slice(3));
    console.log(
      JSON.stringify({
        ...seen,
        errors: errors.filter((text) => !text.endsWith("/favicon.ico") && !expected.test(text)),
      }),
    );
  } finally {
    await browser.close();
  }
}
