import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { openPage, serve } from "../support/browser.js";
import { scratchFolder } from "../support/cli.js";
import { ROOT, run } from "../support/package.js";

export const MARKUP = "<img src=x onerror=alert(1)>";

/** Builds the playground into a subfolder of a site, opens it in Chromium, and gives what a user can do there. */
export async function openPlayground(context) {
  const { page, errors } = await openPage(context, {
    reducedMotion: "reduce",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const site = scratchFolder();
  await run(ROOT, process.execPath, "scripts/playground.js", "--build", "--out", join(site, "playground"));
  const origin = await serve(site);
  onTestFinished(() => expect(errors).toEqual([]));

  const settled = () => page.waitForSelector("main[aria-busy=false]");
  const field = (path) => page.locator(`[id="field-${path}"]`);
  const button = (name) => page.getByRole("button", { name, exact: true });
  const text = (selector) => page.locator(selector).filter({ visible: true }).first().textContent();

  /** Does something that changes the fragment, and waits for the run that follows. */
  async function navigate(change, argument) {
    const changed = await page.evaluateHandle(() => ({ done: new Promise((done) => (window.onhashchange = done)) }));
    await page.evaluate(change, argument);
    await changed.evaluate(({ done }) => done.then(() => true));
    await settled();
  }

  /** Loads the page afresh. A change of fragment alone would keep the document. */
  async function load(hash) {
    await page.goto("about:blank");
    await page.goto(`${origin}/playground/#${hash}`);
    await settled();
  }

  return {
    ...{ page, settled, field, button, text, load },
    visit: (hash) => navigate((to) => void (location.hash = to), hash),
    back: () => navigate(() => history.back()),
    // Not page.reload(): on a busy machine it can overtake replaceState, and load the address from before the last edit.
    reopen: async () => load(await page.evaluate(() => location.hash.slice(1))),
    figure: async (name) => (await text(`.figures dt:text-is("${name}") + dd`)).replaceAll(",", ""),
    error: (path) => text(`[id="error-${path}"] p`),

    /** Types in, or chooses from, each field. */
    async set(texts) {
      for (const [path, value] of Object.entries(texts)) {
        const isMenu = await field(path).evaluate((node) => node instanceof HTMLSelectElement);
        await (isMenu ? field(path).selectOption(value) : field(path).fill(value));
      }
      await settled();
    },

    async press(name) {
      await button(name).click();
      await settled();
    },

    async downloaded(name) {
      const [download] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
      return readFileSync(await download.path());
    },

    /** The text of each cell of the table in the card with this title. */
    table: (title) =>
      page
        .locator(`.card:has(h2:text-is("${title}")) tr`)
        .evaluateAll((rows) => rows.map(({ cells }) => [...cells].map(({ textContent }) => textContent))),

    /** Drops files, given as texts by their names. */
    async drop(files) {
      const dataTransfer = await page.evaluateHandle((entries) => {
        const transfer = new DataTransfer();
        for (const [name, content] of entries) transfer.items.add(new File([content], name));
        return transfer;
      }, Object.entries(files));
      await page.dispatchEvent("main", "drop", { dataTransfer });
      await page.locator(`.file button:text-is("${Object.keys(files)[0]}")`).waitFor();
      await settled();
    },
  };
}

/** Expects a shown number, such as "1,234.5 ± 0.2", to be `exact` rounded to its digits. */
export function expectShown(shown, exact) {
  const [number] = shown.replaceAll(",", "").split(" ");
  expect(number).toBe(exact.toFixed(number.split(".")[1]?.length ?? 0));
}
