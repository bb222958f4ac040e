// Uses the demo in Chromium as a person would, and prints what was seen as JSON.
// Usage: node browse-demo.js CHROMIUM EDIT_COMMAND SCREENSHOT SITE_URL OTHER_URL...
import { execSync } from "node:child_process";
import { chromium } from "playwright-core";

const [executablePath, editCommand, screenshot, site, ...others] = process.argv.slice(2);
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-quic", "--no-proxy-server", "--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND"],
});
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  const visit = async (response) => ({
    cache: await response.headerValue("cache-status"),
    headline: await page.textContent("h1"),
  });

  const first = await visit(await page.goto(site));
  const second = await visit(await page.reload());
  const imageDrawn = await page.$eval("img", (image) => image.naturalWidth > 0);
  const layout = await page.$eval("main", (main) => globalThis.getComputedStyle(main).display);
  await page.screenshot({ path: screenshot });

  execSync(editCommand);
  let edited = second;
  for (const deadline = Date.now() + 30_000; edited.headline === second.headline && Date.now() < deadline;) {
    edited = await visit(await page.reload());
  }

  await page.click("text=The first 10,000 primes");
  await page.waitForURL("**/primes.txt");
  const lastPrime = (await page.textContent("body")).trim().split("\n").at(-1);
  const errorsOnSite = errors.filter((text) => !text.includes("404"));

  const statuses = [];
  for (const url of others) statuses.push((await page.goto(url)).status());
  const located = await page.textContent("#chunks:has-text('bytes at')");
  console.log(
    JSON.stringify({ located, first, second, edited, imageDrawn, layout, lastPrime, statuses, errors: errorsOnSite }),
  );
} finally {
  await browser.close();
}
