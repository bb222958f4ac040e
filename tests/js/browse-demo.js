// Uses the demo in Chromium as a person would, and prints what was seen as JSON.
// Usage: node browse-demo.js CHROMIUM EDIT_COMMAND SCREENSHOT_FOLDER SITE_URL OTHER_URL...
import { execSync } from "node:child_process";
import { browse } from "./browser.js";

await browse(async (page, [editCommand, shots, site, ...others]) => {
  const visit = async (response) => ({
    cache: await response.headerValue("cache-status"),
    headline: await page.textContent("h1"),
  });

  const first = await visit(await page.goto(site));
  const second = await visit(await page.reload());
  const imageDrawn = await page.$eval("img", (image) => image.naturalWidth > 0);
  const layout = await page.$eval("main", (main) => globalThis.getComputedStyle(main).display);
  await page.screenshot({ path: `${shots}/demo.png` });

  execSync(editCommand);
  let edited = second;
  for (const deadline = Date.now() + 30_000; edited.headline === second.headline && Date.now() < deadline;) {
    edited = await visit(await page.reload());
  }

  await page.click("text=The first 10,000 primes");
  await page.waitForURL("**/primes.txt");
  const lastPrime = (await page.textContent("body")).trim().split("\n").at(-1);

  const statuses = [];
  let located;
  for (const url of others) {
    statuses.push((await page.goto(url)).status());
    if (url.includes(".wttp.")) located = await page.textContent("#chunks:has-text('bytes at')");
  }

  await page.goto(site.replace(/\/\/.*\.localhost/, "//localhost"));
  await page.click(".samples >> text=Inspect");
  await page.waitForSelector(".steps");
  await page.screenshot({ path: `${shots}/console.png`, fullPage: true });
  await page.click("text=A WTTP site");
  const sample = await page.textContent("h1:has-text('WTTP')");
  return { sample, located, first, second, edited, imageDrawn, layout, lastPrime, statuses };
});
