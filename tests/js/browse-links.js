// Loads a page with links to another site, makes more as it runs, and follows one.
// Usage: node browse-links.js CHROMIUM HOME_URL WEB3_URL WTTP_URL
/* global document, Image, XMLHttpRequest, getComputedStyle, origin */
import { browse } from "./browser.js";

await browse(async (page, [home, far, wttp]) => {
  await page.goto(home);
  const seen = await page.evaluate(
    async ([far, wttp]) => {
      const [byProperty, byAttribute] = [new Image(), new Image()];
      byProperty.src = `${far}/dot.svg`;
      byAttribute.setAttribute("srcset", `${far}/dot.svg 1x`);
      document.body.insertAdjacentHTML("beforeend", `<img id=late src="${far}/dot.svg">`);
      await new Promise((resolve) => setTimeout(resolve));
      const images = [document.images[0], byProperty, byAttribute, document.getElementById("late")];
      await Promise.all(images.map((image) => image.decode()));

      const request = new XMLHttpRequest();
      request.open("GET", `${far}/data`, false);
      request.send();
      const inputs = [`${far}/data`, new URL(`${far}/data`), new Request(`${far}/data`), `${wttp}/a.txt`];
      const texts = await Promise.all(inputs.map(async (input) => (await fetch(input)).text()));

      const odd = [null, 5, undefined].map((value) =>
        Object.assign(document.createElement("a"), { href: value }).getAttribute("href"),
      );
      const sandboxed = origin === "null";
      if (!sandboxed) document.cookie = `tossed=1; Domain=${document.domain.replace(/^[^.]+\./, "")}`;
      return {
        mode: document.compatMode,
        scripts: document.scripts.length,
        color: getComputedStyle(document.querySelector("h1")).color,
        widths: images.map((image) => image.naturalWidth),
        texts: [request.responseText, ...texts],
        odd,
        sandboxed,
      };
    },
    [far, wttp],
  );
  await page.click("text=Visit");
  const arrived = await page.textContent("h1:has-text('Next')");
  const cookiesThere = (await page.context().cookies(page.url())).map(({ name }) => name).join();
  return { ...seen, arrived, cookiesThere };
});
