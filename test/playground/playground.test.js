import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createRng, describe, estimate, halton, price, sample } from "../../src/index.js";
import { openPage, serve } from "../support/browser.js";
import { scratchFolder } from "../support/cli.js";
import { JOB, ROOT, run } from "../support/package.js";

const MARKUP = "<img src=x onerror=alert(1)>";

test("the playground samples, estimates, prices and shows streams", async (context) => {
  const { page, errors } = await openPage(context, {
    reducedMotion: "reduce",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const folder = scratchFolder();
  await run(ROOT, process.execPath, "scripts/playground.js", "--build", "--out", folder);
  const origin = await serve(folder);

  const settled = () => page.waitForSelector("main[aria-busy=false]");
  const field = (name) => page.getByLabel(name, { exact: true });
  const figure = (name) => page.textContent(`.figures dt:text-is("${name}") + dd`);
  const optionsOf = (select) => select.evaluate(({ options }) => [...options].map(({ value }) => value));
  async function downloaded(label) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText(label).click()]);
    return readFileSync(await download.path(), "utf8");
  }
  async function visit(hash) {
    // A change of fragment alone would keep the document.
    await page.goto("about:blank");
    await page.goto(`${origin}/#${hash}`);
    await settled();
  }
  // Not page.reload(): on a busy machine it can overtake replaceState, and load the address from before the last edit.
  const reopen = async () => visit(await page.evaluate(() => location.hash.slice(1)));

  // It runs without being asked, and gives the draws that Node gives.
  await visit("sample?size=1e5");
  expect(await figure("Draws")).toBe("100K");
  expect(parseFloat(await figure("Acceptance rate"))).toBeGreaterThan(100 / 1.3);
  const from = { type: "tdr", pdf: "exp(-2*sqrt(3+x^2)+x)", rho: 1.3 };
  const { values } = await sample({ from, size: 1e5, seed: 1 }, { workers: 0 });
  expect(await downloaded("Download draws")).toBe(`x\n${values.join("\n")}\n`);
  await field("Language").selectOption("python");
  await page.getByText("Copy", { exact: true }).click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText()), { timeout: 60_000 }).toMatch(/^def /m);

  // An error stands beside its field, as text, and the address keeps the inputs.
  const density = page.getByLabel("Density in x");
  await density.fill(MARKUP);
  await settled();
  await reopen();
  expect(await density.inputValue()).toBe(MARKUP);
  expect(await density.getAttribute("aria-invalid")).toBe("true");
  expect(await page.textContent(".field:has([aria-invalid]) + [role=alert]")).toContain("pdf");
  expect(await optionsOf(page.locator("select").first())).toEqual(["tdr", "pinv", ...Object.keys(describe().laws)]);

  // The larger of two normals has the mean 1 / √π.
  await visit("estimate?samples=1e5");
  const inputs = { x: { type: "normal" }, y: { type: "normal" } };
  const larger = await estimate({ inputs, value: "max(x, y)", samples: 1e5, seed: 1 }, { workers: 0 });
  expect(await figure("Estimate")).toBe(larger.value.toFixed(4));
  expect(Math.abs(larger.value - 1 / Math.sqrt(Math.PI))).toBeLessThan(4 * larger.stdError);
  expect(larger.stdError).toBeLessThan(0.003);

  // Inputs come and go by keyboard, and stay in the address. A count gets a bin for each value.
  await page.getByText("Add an input").press("Enter");
  await page.keyboard.press("Control+A");
  await page.keyboard.type("claims");
  await field("Law").last().selectOption("poisson");
  await field("Mean").last().fill("3");
  await field("Remove input 1").press("Enter");
  await field("Expression in the inputs").fill("claims");
  await field("Quantiles").fill("0.5");
  await reopen();
  expect(await field("Name").evaluateAll((boxes) => boxes.map(({ value }) => value))).toEqual(["y", "claims"]);
  expect(Math.abs((await figure("Estimate")) - 3)).toBeLessThan(4 * Math.sqrt(3 / 1e5));
  expect(parseFloat(await page.textContent('dt:text-is("Quantile at 0.5") + dd'))).toBe(3);
  expect(await page.getByText("Each bar").textContent()).toContain("a bin 1 wide");

  // Both laws have a mean, and the error goes to the one that is wrong.
  for (const [box, text, message] of [
    [field("Mean").last(), "-1", "poisson.mean"],
    [field("Name").first(), MARKUP, MARKUP],
  ]) {
    await box.fill(text);
    await settled();
    expect(await box.getAttribute("aria-invalid")).toBe("true");
    expect(await page.textContent("#error")).toContain(message);
  }

  // ∫∫ exp(xy) over the unit square is Σ 1 / (n · n!), and a normal passes 6 with the chance 9.8659e-10.
  for (const [preset, exact, accuracy] of [
    ["Sobol' to a tolerance", 1.3179021514544, 1e-7],
    ["A rare event", 9.8659e-10, 1e-11],
  ]) {
    await page.getByText(preset).click();
    await settled();
    expect(Math.abs((await figure("Estimate")) - exact)).toBeLessThan(accuracy);
  }
  // Under a Gaussian copula, the mean of the product of two normals is sin(π · tau / 2).
  await visit("estimate?samples=1e5&value=x*y&copula.type=gaussianCopula&copula.tau=0.5");
  expect(Math.abs((await figure("Estimate")) - Math.SQRT1_2)).toBeLessThan(4 * Math.sqrt(1.5 / 1e5));
  await visit("estimate?find=integral&range2.to=-1");
  expect(await field("To").last().getAttribute("aria-invalid")).toBe("true");

  await visit("price?paths=1e5");
  const { value } = await price(JOB, { workers: 0 });
  expect(await figure("Price")).toBe(value.toFixed(3));
  expect(await optionsOf(field("Type").first())).toEqual(Object.keys(describe().models));

  // A basket starts with two assets, and a model of rates with a product that suits it.
  await field("Type").last().selectOption("basket");
  expect(await field("Spot").inputValue()).toBe("100, 95");
  await field("Type").first().selectOption("hull-white");
  await settled();
  expect(await field("Type").last().inputValue()).toBe("caplet");
  expect(Number(await figure("Price"))).toBeGreaterThan(0);
  await field("Type").first().selectOption("black-scholes");

  await field("Volatility").focus();
  await page.keyboard.press("Home");
  await page.keyboard.type("-");
  await settled();
  expect(await field("Volatility").getAttribute("aria-invalid")).toBe("true");

  const book = readFileSync(join(ROOT, "test/fixtures/books/bad-rows.csv"), "utf8").replace("=1+1", MARKUP);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "book.csv"));
    return transfer;
  }, book);
  await page.dispatchEvent(".drop", "drop", { dataTransfer });
  expect(await page.textContent("tbody tr:nth-child(5)")).toContain("Line 6: model.volatility is 20");
  expect(await page.textContent("tbody tr:last-child td")).toBe(MARKUP);
  expect(await page.locator("img").count()).toBe(0);

  await page.setViewportSize({ width: 360, height: 640 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);

  await page.getByRole("link", { name: "Streams" }).press("Enter");
  await field("Generator or sequence").selectOption("pcg64");
  await field("Substream").fill("3");
  await settled();
  expect(await page.textContent("pre")).toContain(createRng({ generator: "pcg64", seed: 1 }).substream(3).next());
  await field("Generator or sequence").selectOption("halton");
  await settled();
  expect(await page.textContent("pre")).toContain(halton({ dimension: 3, seed: 1 }).points(1, 2).join(", "));
  await field("Scramble").selectOption("no");
  await settled();
  expect(await page.textContent("pre")).toMatch(/points\(1, 1\); \/\/ 0\.5, 0\.333333333\d*, 0\.(2|199999999)/);
  expect(errors).toEqual([]);
});
