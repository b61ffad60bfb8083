import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createRng, estimate, halton, sample } from "../../src/index.js";
import { ROOT, run } from "../support/package.js";
import { expectShown, MARKUP, openPlayground } from "./driver.js";

const INLINE = { workers: 0 };

test("Sample and Streams", async (context) => {
  const { page, load, visit, back, reopen, set, press, field, button, figure, error, text, downloaded, settled } =
    await openPlayground(context);

  // It runs without being asked, and gives the draws that Node gives.
  await load("sample?size=10,000&seed=007");
  expect(await figure("Draws")).toBe("10K");
  const from = { type: "tdr", pdf: "exp(-2*sqrt(3+x^2)+x)", rho: 1.3 };
  const { values } = await sample({ from, size: 1e4, seed: 7 }, INLINE);
  expect(String(await downloaded("Download all draws"))).toBe(`x\n${values.join("\n")}\n`);

  // The copied code is a program.
  await page.getByLabel("Language").selectOption("javascript");
  await button("Copy").click();
  await button("Copied").waitFor();
  const code = await page.evaluate(() => navigator.clipboard.readText());
  expect(JSON.stringify(await run(ROOT, process.execPath, "--input-type=module", "-e", code))).toContain(
    "self-check passed",
  );

  // From the first key, the old results are stale and cannot be taken away.
  const afterKey = await field("from.pdf").evaluate((box, typed) => {
    box.value = typed;
    box.dispatchEvent(new Event("input"));
    const fresh = document.querySelectorAll(".card:not(.stale), .figures:not(.stale), .card .export:enabled");
    return [document.querySelector("main").dataset.state, fresh.length];
  }, MARKUP);
  expect(afterKey).toEqual(["stale", 0]);
  await reopen();
  expect(await field("from.pdf").inputValue()).toBe(MARKUP);
  expect(await error("from.pdf")).toMatch(/^Density in x/);
  expect(await page.locator("img, .card .export:enabled").count()).toBe(0);

  // The remedy keeps the density, and the picture has both modes.
  const pdf = "0.8*exp(-x^2/2)+0.2*exp(-(x-15)^2/2)";
  await set({ "from.pdf": pdf });
  await press("Use inversion (PINV)");
  expect(await field("from.pdf").inputValue()).toBe(pdf);
  expect(parseFloat(await text('p:has-text("outside the picture")'))).toBeLessThan(0.5);
  expect(await text("pre")).toContain("seed: 7 }");

  // A menu hears a whole word, and neither another type, a preset nor the open tab loses the density.
  await field("from.type").pressSequentially("gam");
  expect(await field("from.type").inputValue()).toBe("gamma");
  await set({ "from.type": "pinv" });
  await page.getByRole("link", { name: "Sample" }).click();
  await button("Poisson").click();
  await button("Download the first 5M draws").waitFor();
  await back();
  expect(await field("from.pdf").inputValue()).toBe(pdf);

  for (const [domain, ends] of [
    ["[0, inf)", "[0,null]"],
    ["0, pi", `[0,${Math.PI}]`],
  ]) {
    await set({ "from.domain": domain });
    expect((await text("pre")).replace(/\s/g, "")).toContain(`"domain":${ends}`);
  }

  await visit("streams?points=-5");
  expect(await error("points")).toContain("Choose from its list");
  await set({ points: "1024", generator: "pcg64", index: "3" });
  expect(await text("pre")).toContain(createRng({ generator: "pcg64", seed: 1 }).substream(3).next());
  await set({ generator: "halton" });
  expect(await text("pre")).toContain(halton({ dimension: 3, seed: 1 }).points(1, 2).join(", "));

  // The preset turns the cube back to where the planes show.
  const cube = page.locator("canvas[tabindex]");
  const picture = () => cube.evaluate((canvas) => canvas.toDataURL());
  await press("RANDU's planes");
  const planes = await picture();
  await cube.press("ArrowLeft");
  expect((await picture()) === planes).toBe(false);
  await press("RANDU's planes");
  expect((await picture()) === planes).toBe(true);

  // On a phone the controls and the picture share a screen, and a finger can hit each button.
  await page.setViewportSize({ width: 360, height: 740 });
  await settled();
  expect((await cube.boundingBox()).y - (await field("generator").boundingBox()).y).toBeLessThan(300);
  expect((await button("A far substream").boundingBox()).height).toBeGreaterThanOrEqual(44);
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);
});

test("Estimate", async (context) => {
  const { page, load, visit, reopen, set, press, field, button, figure, error, text } = await openPlayground(context);

  // A link repeats a run whose seed was drawn.
  await load("estimate?samples=1e4&seed=");
  const drawnSeed = async () => Number(/seed (\d+)/.exec(await text(".status p"))[1]);
  const seed = await drawnSeed();
  const inputs = { x: { type: "normal" }, y: { type: "normal" } };
  await reopen();
  expectShown(
    await figure("Estimate"),
    (await estimate({ inputs, value: "max(x, y)", samples: 1e4, seed }, INLINE)).value,
  );
  await press("New seed");
  expect(await drawnSeed()).not.toBe(seed);

  // Inputs come and go by keyboard. A count gets a bin for each value.
  await button("Add an input").press("Enter");
  await page.keyboard.press("Control+A");
  await page.keyboard.type("claims");
  await button("Remove input 1").press("Enter");
  await set({ "law3.type": "poisson", "law3.mean": "3", value: "claims", quantiles: "50%", seed: "1" });
  expect(Math.abs((await figure("Estimate")) - 3)).toBeLessThan(4 * Math.sqrt(3 / 1e4));
  expect(parseFloat(await text('dt:text-is("Quantile at 0.5") + dd'))).toBe(3);
  expect(await text('p:has-text("Each bar")')).toContain("a bin 1 wide");

  // Each error goes to its own field. Both distributions have a mean.
  for (const [query, path, message] of [
    ["law2.type=poisson&law2.mean=-1", "law2.mean", /^Mean must be/],
    ["copula.type=gaussianCopula&copula.tau=", "copula.tau", "Kendall's tau needs a value."],
    ["value=sqrt(x)", "value", "The expression was not a number"],
    ["find=integral&range2.to=-1", "range2.to", "the lower first"],
  ]) {
    await visit(`estimate?${query}`);
    expect(await error(path)).toMatch(message);
  }
  await button("Go to the field").click();
  expect(await field("range2.to").evaluate((box) => box === document.activeElement)).toBe(true);

  // A run that is stopped says so.
  await set({ samples: "1e12" });
  await field("range2.to").fill("1");
  await press("Stop");
  expect(await text(".status p")).toContain("not final");

  // A normal passes 6 with the chance 9.8659e-10.
  await visit("estimate?samples=1e5&inputs=1&value=x>6&proposal1.type=normal&proposal1.mean=6");
  expect(Math.abs((await figure("Estimate")) / 9.8659e-10 - 1)).toBeLessThan(0.04);
});

test("Simulate", async (context) => {
  const { page, load, back, set, press, field, button, figure, error, text, table, settled } =
    await openPlayground(context);

  await load("simulate?samples=1e4");
  const script = readFileSync(join(ROOT, "examples/retirement.wm"), "utf8");
  const { outputs, series } = await estimate({ script, samples: 1e4, seed: 1 }, INLINE);
  expectShown(await figure("Mean of ruined"), outputs.ruined.value);
  expectShown((await table("Outputs"))[2][1], series.path[39].value);
  expect(await page.locator(".tornado dt").allTextContents()).toEqual(["growth", "inflation"]);

  // The fan chart and the histogram fill in while the run goes on.
  await field("samples").fill("1e12");
  for (const title of ["Fan chart of path", "Histogram"]) {
    await page.locator(`main[data-state=running] .card:not(.stale):has(h2:text-is("${title}"))`).waitFor();
  }
  await set({ samples: "1e4" });

  // A mistake is marked where it is.
  await set({ script: "a ~ normal(0, 1)\nb ~ normal(0, 1)\noutput sum = a - weight * b" });
  expect(await error("script")).toContain("line 3");
  expect(await text(".cm-lintRange-error")).toBe("weight");

  // b causes 4/5 of the variance of a − 2b. Its rank correlation is (6/π)·asin(ρ/2), with ρ = −2/√5.
  const topBar = async () => [await text(".tornado dt"), parseFloat(await text(".tornado dd + dd"))];
  await set({ parameters: "weight = 200%" });
  expect(await topBar()).toEqual(["b", expect.closeTo(0.8, 1)]);
  expect(await page.locator(".cm-lintRange-error").count()).toBe(0);
  await set({ rankInputs: "spearman" });
  expect(await topBar()).toEqual(["b", expect.closeTo((6 / Math.PI) * Math.asin(-1 / Math.sqrt(5)), 1)]);

  await set({ script: "output sum = weight" });
  expect(await text('.card:has(h2:text-is("Tornado chart")) p')).toContain("Rank the draws by variance");
  await set({ script: "a ~ normal(0, 1)\noutput sum = a * weight" });

  await press("Project cost");
  await page.getByLabel("Output", { exact: true }).selectOption("overBudget");
  await settled();
  expect(await text(".card:has(.tornado) h2")).toBe("What drives overBudget");
  await button("Epidemic").click();
  for (let i = 0; i < 3; i++) await back();
  expect(await field("script").textContent()).toContain("a * weight");
});
