import { readFileSync } from "node:fs";
import { estimate } from "wasmonte";
import { local, python } from "../harness.js";

/** An example, without the series and the conditional output that its peer does not keep. */
function scriptOf(name) {
  const text = readFileSync(new URL(`../../examples/${name}.wm`, import.meta.url), "utf8");
  return text.replace(/^ *(record |output .* if ).*$/gm, "");
}

function running(label, name, samples, workers) {
  const script = scriptOf(name);
  return local(label, samples, () => () => estimate({ script, samples, seed: 1 }, { workers }));
}

function besideNumba(name, target) {
  return {
    name: `Script: ${name}`,
    unit: "sample",
    ours: running("wasmonte", name, 1 << 18, 0),
    peers: [[python("Numba", "scripts", name.replace("-", "_")), target]],
  };
}

const WALK = "x = 0; for day in 1..1000 { step ~ normal(0, 1); x = x + step; record path = x }";

function fanChart(label, options) {
  const job = { script: WALK, samples: 1 << 16, seed: 1, ...options };
  return local(label, 1000 * job.samples, () => () => estimate(job, { workers: 0 }));
}

export default [
  {
    name: "Script: a fan chart of 1,000 entries with five quantiles",
    unit: "entry",
    ours: fanChart("with quantiles", { quantiles: [0.05, 0.25, 0.5, 0.75, 0.95] }),
    peers: [[fanChart("means alone", {})]],
  },
  besideNumba("retirement", 2),
  besideNumba("aggregate-loss", 1.3),
  besideNumba("epidemic", 1),
  {
    name: "Script: retirement on two workers",
    unit: "sample",
    ours: running("two workers", "retirement", 1 << 22, 2),
    peers: [[running("one thread", "retirement", 1 << 22, 0), 1.9]],
  },
];
