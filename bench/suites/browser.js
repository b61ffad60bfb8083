import { fileURLToPath } from "node:url";
import { findProgram } from "../../test/support/programs.js";
import { local } from "../harness.js";
import { WORK } from "../page.js";
import { ASIAN, FIXINGS, MARKET } from "../pricing.js";

/** A page's clock ticks in tenths of a millisecond, so the work must take many. */
const NORMALS = 1 << 22;

const normals = { work: "normals", units: NORMALS, input: { size: NORMALS } };

function asian(paths, workers) {
  const job = { model: MARKET, product: ASIAN, paths, seed: 1 };
  return { work: "price", units: paths * FIXINGS, input: { job, options: { workers } } };
}

const onNode = (name, { work, units, input }) => local(name, units, () => WORK[work](input));

/** A contender in a Chromium of its own, timed by the page. */
function inChromium(name, { work, units, input }) {
  return {
    name,
    async start() {
      const executablePath = findProgram(["chromium", "chromium-browser", "google-chrome"]);
      if (!executablePath) return undefined;
      const [{ build }, { chromium }] = await Promise.all([import("esbuild"), import("playwright-core")]);
      const entryPoints = [fileURLToPath(new URL("../page.js", import.meta.url))];
      const bundle = await build({ entryPoints, bundle: true, globalName: "bench", tsconfigRaw: {}, write: false });
      const browser = await chromium.launch({ executablePath });
      const page = await browser.newPage();
      await page.addScriptTag({ content: bundle.outputFiles[0].text });
      const timed = await page.evaluateHandle(([work, input]) => globalThis.bench.WORK[work](input), [work, input]);
      const milliseconds = () =>
        timed.evaluate(async (run) => {
          const start = performance.now();
          await run();
          return performance.now() - start;
        });
      return {
        version: browser.version(),
        time: async () => (1e6 * (await milliseconds())) / units,
        stop: () => browser.close(),
      };
    },
  };
}

export default [
  {
    name: "normals in Chromium",
    unit: "value",
    ours: inChromium("wasmonte", normals),
    peers: [[onNode("on Node", normals), 0.85]],
  },
  {
    name: "Asian in Chromium",
    unit: "path step",
    ours: inChromium("wasmonte", asian(100_000, 0)),
    peers: [[onNode("on Node", asian(100_000, 0)), 0.85]],
  },
  {
    name: "Asian in Chromium, on 2 workers",
    unit: "path step",
    ours: inChromium("wasmonte", asian(1e6, 2)),
    peers: [[inChromium("one worker", asian(1e6, 1)), 1.7]],
  },
];
