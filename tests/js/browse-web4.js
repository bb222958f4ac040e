// Logs in to a web4 app with the test wallet, sends with the app's key and with the wallet, and logs out.
// Usage: node browse-web4.js CHROMIUM APP_ORIGIN NEIGHBOUR_ORIGIN SCREENSHOT_FOLDER
import { browse } from "./browser.js";

await browse(async (page, [app, neighbour, shots]) => {
  const viewer = async () => {
    await page.waitForURL(`${app}/echo`);
    return JSON.parse(await page.textContent("pre")).request.accountId ?? null;
  };
  const submit = async (origin, button) => {
    await page.goto(`${origin}/form`);
    await page.evaluate((to) => (globalThis.document.forms[0].action = to), `${app}/web4/contract/app.near/post`);
    await page.click(`text=${button}`);
  };

  await page.goto(`${app}/web4/login?web4_callback_url=/echo`);
  await page.click("text=Choose a wallet");
  await page.click("text=Test Wallet");
  const loggedIn = await viewer();

  await submit(app, "Post");
  await viewer();

  await submit(app, "Pay");
  const shown = await page.textContent("dl:has-text('NEAR')");
  await page.screenshot({ path: `${shots}/web4-sign.png` });
  await page.click("text=Send with wallet");
  await viewer();

  await submit(neighbour, "Post");
  await page.waitForURL("**/web4/sign?*");

  await page.goto(`${app}/web4/logout?web4_callback_url=/echo`);
  return { loggedIn, shown, loggedOut: await viewer(), cookies: await page.context().cookies() };
});
