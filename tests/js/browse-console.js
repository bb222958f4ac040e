// Goes through each view of the console, with its empty and error states, and leaves a screenshot of each.
// Usage: node browse-console.js CHROMIUM ORIGIN SCREENSHOT_FOLDER TOKEN RPC PAGES PUBLISHER RECEIVER_URL
/* global document, innerWidth */
import { browse, transact } from "./browser.js";

await browse(async (page, [origin, shots, token, rpc, pages, publisher, receiver]) => {
  const seen = { injected: 0, tooWide: [], refusals: [], opened: [] };
  page.on(
    "response",
    (response) =>
      response.status() >= 400 && !response.url().endsWith(".ico") && seen.refusals.push(`${response.status()}`),
  );
  const shoot = async (name) => {
    await page.waitForSelector("[aria-busy]", { state: "detached" });
    seen.injected += await page.locator("main img, main b").count();
    await page.screenshot({ path: `${shots}/console-${name}.png` });
    await page.setViewportSize({ width: 375, height: 700 });
    await page.emulateMedia({ colorScheme: "dark" });
    if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) seen.tooWide.push(name);
    await page.screenshot({ path: `${shots}/console-${name}-phone.png` });
    await page.setViewportSize({ width: 1100, height: 720 });
    await page.emulateMedia({ colorScheme: "light" });
  };
  const enter = async (label, text) => {
    await page.getByLabel(label).fill(text);
    await page.keyboard.press("Enter");
  };
  const inspect = async (url, awaited) => {
    await page.getByLabel("Site URL").fill(url);
    await page.click("form >> text=Inspect");
    return page.textContent(awaited);
  };

  for (const url of [`web3://${pages}:31337/`, "https://app.near.page/html"]) {
    await page.goto(origin);
    await page.waitForSelector("input:focus");
    await page.keyboard.type(url);
    await page.keyboard.press("Enter");
    await page.waitForURL(/\.localhost:/);
    seen.opened.push(await page.textContent("body"));
  }

  await page.goto(origin);
  await shoot("open");
  seen.steps = await inspect(`web3://${pages}:31337/`, ".steps");
  await shoot("inspect");
  seen.revert = await inspect(`${pages}:31337/revert`, "dd:has-text('reverted')");
  await shoot("inspect-revert");
  await inspect("web3://<b>/", "[role=alert]");
  await shoot("inspect-error");

  await page.click("nav >> text=Chains");
  await page.waitForSelector("text=Listening");
  await page.waitForSelector("td >> text=trusted");
  seen.endpoints = await page.textContent("tr:has(td[data-label=Lacks]):has-text('polled')");
  await shoot("chains-empty");
  await transact(rpc, pages, "clear(string[])", [["/<img src=x>"]]);
  seen.invalidation = await page.textContent("td code:has-text('img')");
  await shoot("chains");

  await page.click("nav >> text=Royalties");
  await page.waitForSelector("text=Give a publisher");
  await enter("Publisher's address", "nobody");
  await page.waitForSelector("[role=alert]");
  await shoot("royalties-error");
  await enter("Publisher's address", pages);
  await page.waitForSelector("text=No one has paid");
  await shoot("royalties-empty");
  await enter("Publisher's address", publisher);
  await page.waitForSelector("figure");
  seen.bars = await page.locator("figure rect").count();
  seen.payments = await page.locator("tbody tr").count();
  await shoot("royalties");

  await page.click("nav >> text=Subscriptions");
  await enter("API token", "wrong");
  await page.waitForSelector("text=does not know this token");
  await shoot("subscriptions-error");
  await enter("API token", token);
  await page.waitForSelector("tbody");
  await shoot("subscriptions");
  const link = page.getByRole("link", { name: receiver });
  while ((await link.count()) === 0)
    await page.click("text=Show more").then(() => page.waitForSelector("[aria-busy]", { state: "detached" }));
  await link.click();
  seen.answer = await page.textContent("td code:has-text('200')");
  await page.click("text=Replay from then");
  await page.waitForSelector("text=Queued again: 6");
  await shoot("deliveries");

  await page.click("nav >> text=Jobs");
  await page.waitForSelector("th:has-text('Mined')");
  await shoot("jobs");
  await page.click("tbody a");
  await page.waitForSelector("th:has-text('Nonce')");
  await shoot("job");

  await page.click("nav >> text=API");
  await page.click("summary:has-text('/v1/inspect')");
  seen.routes = await page.locator("details").count();
  await shoot("api");
  return seen;
}, /status of 40[01]/);
