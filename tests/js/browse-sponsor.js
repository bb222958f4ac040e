// Opens the console's view of the sponsor. Usage: node browse-sponsor.js CHROMIUM ORIGIN SCREENSHOT_FOLDER
import { browse } from "./browser.js";

await browse(async (page, [origin, shots]) => {
  await page.goto(origin);
  await page.click("nav >> text=Sponsor");
  await page.waitForSelector("tbody");
  await page.screenshot({ path: `${shots}/console-sponsor.png` });
  return { titles: await page.locator("main [title]").evaluateAll((all) => all.map((it) => it.title)) };
});
