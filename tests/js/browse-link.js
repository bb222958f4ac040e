// Loads a page, makes a link in it as a script would, and prints where that leads.
// Usage: node browse-link.js CHROMIUM PAGE_URL LINK
/* global document */
import { browse } from "./browser.js";

await browse(async (page, [home, link]) => {
  await page.goto(home);
  return { href: await page.evaluate((href) => Object.assign(document.createElement("a"), { href }).href, link) };
});
