import { halton, latinHypercube, sobol } from "wasmonte";
import { SIZE } from "../draws.js";
import { local, python } from "../harness.js";

function pointsCase(name, dimension, make, engine, target) {
  const ours = local("wasmonte", SIZE, () => {
    const sequence = make({ dimension, seed: 1 });
    const out = new Float64Array(SIZE);
    return () => sequence.fill(out);
  });
  const allocating = local("wasmonte", SIZE, () => {
    const sequence = make({ dimension, seed: 1 });
    return () => sequence.points(SIZE / dimension);
  });
  const peer = python(`SciPy qmc.${engine}`, "sequences", "points", engine, String(dimension));
  const title = `${name}, ${dimension} dimensions`;
  return [
    { name: `${title}, into a given array`, unit: "coordinate", ours, peers: [[peer, target]] },
    { name: `${title}, into a new array`, unit: "coordinate", ours: allocating, peers: [[peer]] },
  ];
}

// The default scramble is linear, like SciPy's, which has no nested one to set a target against.
const nestedSobol = (options) => sobol({ ...options, scramble: "nested" });
const hypercube = (options) => latinHypercube({ ...options, size: SIZE / options.dimension });

export default [
  pointsCase("scrambled Sobol'", 8, sobol, "Sobol", 4),
  pointsCase("scrambled Sobol'", 64, sobol, "Sobol", 4),
  pointsCase("Sobol' with a nested scramble", 64, nestedSobol, "Sobol"),
  pointsCase("scrambled Halton", 16, halton, "Halton"),
  pointsCase("Latin hypercube", 16, hypercube, "LatinHypercube"),
].flat();
