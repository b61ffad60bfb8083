import { expect, test } from "vitest";
import { normal, price, replicate, sample } from "../../src/index.js";
import { openPage, serve } from "../support/browser.js";
import { evaluateInFirefox } from "../support/firefox.js";
import { ASIAN, BEHAVE, site } from "./support.js";

const job = { ...ASIAN, paths: 200_000, seed: 1 };

/** Runs in the page. */
async function useWorkers(job) {
  const { createPool, normal, price, replicate, sample } = globalThis.wasmonte;
  const executor = createPool({ workers: 2 });
  const fractions = [];
  const priced = await price(job, { executor, onProgress: ({ fraction }) => fractions.push(fraction) });
  const endless = replicate({ module: "endless.js", replications: 9 }, { executor, signal: AbortSignal.timeout(200) });
  const cancelled = await endless.catch(({ code }) => code);
  const replicated = await replicate({ module: "uniform.js", replications: 100, seed: 1 }, { executor });
  const lastDraw = (await sample({ from: normal(), size: 200_000, seed: 1 }, { executor })).values.at(-1);

  const checkpoint = { load: () => localStorage.getItem("job"), save: (text) => localStorage.setItem("job", text) };
  const controller = new AbortController();
  await price(job, { executor, checkpoint, signal: controller.signal, onProgress: () => controller.abort() }).catch(
    () => {},
  );
  return {
    priced,
    fractions,
    cancelled,
    replicated,
    lastDraw,
    saved: checkpoint.load(),
    resumed: await price(job, { checkpoint }),
  };
}

async function expectSameAsNode(outcome) {
  const priced = await price(job);
  const replicated = await replicate({ module: BEHAVE, replications: 100, seed: 1 });
  const lastDraw = (await sample({ from: normal(), size: 200_000, seed: 1 })).values.at(-1);
  expect(outcome).toMatchObject({ priced, lastDraw, resumed: priced, replicated, cancelled: "aborted" });
  expect(outcome.fractions[0]).toBeLessThan(1);
  expect(outcome.fractions.at(-1)).toBe(1);
  expect(await price(job, { checkpoint: { load: () => outcome.saved, save() {} } })).toEqual(priced);
}

test("Chromium's workers give Node's bits, report progress and can be cancelled", async (context) => {
  const { page, errors } = await openPage(context);
  await page.goto(await serve(site()));
  await expectSameAsNode(await page.evaluate(useWorkers, job));
  expect(errors).toEqual([]);
});

test("Firefox's workers do the same", async (context) =>
  expectSameAsNode(await evaluateInFirefox(context, site(), `(${useWorkers})(${JSON.stringify(job)})`)));

test("under Trusted Types a worker starts from a TrustedScriptURL", async (context) => {
  const { page } = await openPage(context);
  await page.goto(await serve(site(), { "content-security-policy": "require-trusted-types-for 'script'" }));
  const [plain, trusted] = await page.evaluate(async (job) => {
    const { createPool, price } = globalThis.wasmonte;
    const policy = globalThis.trustedTypes.createPolicy("workers", { createScriptURL: (url) => url });
    const run = (workerUrl) => price(job, { executor: createPool({ workers: 1, workerUrl }) });
    return [await run("worker.js").catch(({ message }) => message), await run(policy.createScriptURL("worker.js"))];
  }, job);
  expect(plain).toContain("give workerUrl as a TrustedScriptURL");
  expect(trusted).toEqual(await price(job));
});

test("under a strict Content Security Policy the error names the directive, and the worker's file works", async (context) => {
  const { page, errors } = await openPage(context);
  const files = site();
  const attempt = ([job, workerUrl]) => {
    const { createPool, price } = globalThis.wasmonte;
    return price(job, { executor: createPool({ workers: 1, workerUrl }) }).catch(
      ({ code, message }) => `${code}: ${message}`,
    );
  };

  await page.goto(
    await serve(files, { "content-security-policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" }),
  );
  expect(await page.evaluate(attempt, [job])).toMatch(/^worker-failed: .*worker-src.*workerUrl/);
  expect(await page.evaluate(attempt, [job, "absent.js"])).toMatch(/^worker-failed: .*absent\.js did not load/);
  expect(await page.evaluate(attempt, [job, "worker.js"])).toEqual(await price(job));
  expect(errors).toEqual([]);
});
