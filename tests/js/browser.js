import { chromium } from "playwright-core";

/**
 * Runs a story in a Chromium that can reach only loopback, and prints what it gives as JSON, with the errors that the
 * pages logged. The first argument of the script is Chromium's path.
 */
export async function browse(story) {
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
    console.log(JSON.stringify({ ...seen, errors: errors.filter((text) => !text.endsWith("/favicon.ico")) }));
  } finally {
    await browser.close();
  }
}
