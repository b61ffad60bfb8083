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
    ours: running("wasmonte", name, 1 << 16, 0),
    peers: [[python("Numba", "scripts", name.replace("-", "_")), target]],
  };
}

export default [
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
