import { halton, latinHypercube, sobol } from "wasmonte";
import { SIZE } from "../draws.js";
import { local, python } from "../harness.js";

function pointsCase(name, dimension, make, engine, target) {
  const ours = local("wasmonte", SIZE, () => {
    const sequence = make({ dimension, seed: 1 });
    const out = new Float64Array(SIZE);
    return () => sequence.fill(out);
  });
  const peer = python(`SciPy qmc.${engine}`, "sequences", "points", engine, String(dimension));
  return { name: `${name}, ${dimension} dimensions`, unit: "coordinate", ours, peers: [[peer, target]] };
}

// SciPy's scramble is the linear one, so the target is set against that.
const linearSobol = (options) => sobol({ ...options, scramble: "linear" });
const hypercube = (options) => latinHypercube({ ...options, size: SIZE / options.dimension });

export default [
  pointsCase("Sobol' with a linear scramble", 8, linearSobol, "Sobol", 4),
  pointsCase("Sobol' with a linear scramble", 64, linearSobol, "Sobol", 4),
  pointsCase("Sobol' with a nested scramble", 64, sobol, "Sobol"),
  pointsCase("scrambled Halton", 16, halton, "Halton"),
  pointsCase("Latin hypercube", 16, hypercube, "LatinHypercube"),
];
