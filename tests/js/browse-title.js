// Loads each page, clicks the link with some words if one is given after a space, and prints the title that the page then sets.
// Usage: node browse-title.js CHROMIUM EXPECTED_ERRORS "PAGE_URL[ WORDS]"...
/* global document */
import { browse } from "./browser.js";

await browse(async (page, [, ...visits]) => {
  const titles = [];
  for (const visit of visits) {
    const [url, ...words] = visit.split(" ");
    await page.goto(url);
    if (words.length) await page.getByRole("link", { name: words.join(" ") }).click();
    titles.push(await (await page.waitForFunction(() => document.title)).jsonValue());
  }
  return { titles };
}, new RegExp(process.argv[3]));
