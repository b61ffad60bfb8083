import { coneTdr, createRng, perfectSlice, polyhedralTdr, uniformPolytope } from "wasmonte";
import { local, native } from "../harness.js";

const DRAWS = 1 << 16;
/** The rounds of splitting in Table 6 of Leydold (1998). */
const ROUNDS = 5;

const upTo = (n) => Array.from({ length: n }, (_, i) => i + 1);
const target = (dimension) => ({
  dimension,
  logPdf: upTo(dimension)
    .map((i) => `-${i}*x${i}^2`)
    .join(""),
});
const mvtdr = (...args) => native("UNU.RAN in C, MVTDR", "mvtdr.c", ["-O3", "-lunuran", "-lm"], ...args.map(String));
const drawing = (makeSampler, draws = DRAWS) =>
  local("wasmonte", draws, () => {
    const sampler = makeSampler();
    const rng = createRng({ seed: 1 });
    const out = new Float64Array(draws * sampler.dimension);
    return () => sampler.fill(rng, out);
  });
const cube = { vertices: upTo(16).map((k) => upTo(4).map((j) => (k >> (j - 1)) & 1)) };

export default [
  ...[2, 4, 8].map((n) => ({
    name: `Cones, ${n} dimensions`,
    unit: "point",
    ours: drawing(() => coneTdr(target(n))),
    peers: [[mvtdr("draw", n, "default"), 1]],
  })),
  {
    name: "Cones, 4 dimensions, the same 512 cones",
    unit: "point",
    ours: drawing(() => coneTdr({ ...target(4), cones: 16 << ROUNDS })),
    peers: [[mvtdr("draw", 4, ROUNDS), 1]],
  },
  ...[4, 8].map((n) => ({
    name: `Cones set-up, ${n} dimensions`,
    unit: "sampler",
    ours: local("wasmonte", 1, () => () => coneTdr(target(n))),
    peers: [[mvtdr("set-up", n, "default")]],
  })),
  { name: "Polyhedral cells, 3 dimensions", unit: "point", ours: drawing(() => polyhedralTdr(target(3))), peers: [] },
  ...["sweep-plane", "triangulation"].map((method) => ({
    name: `Polytope, 4-cube by ${method}`,
    unit: "point",
    ours: drawing(() => uniformPolytope({ ...cube, method }), 4096),
    peers: [],
  })),
  ...["multiscale", "mira-moller-roberts"].map((method) => ({
    name: `Perfect slice, ${method}`,
    unit: "value",
    ours: drawing(() => perfectSlice({ pdf: "1/(1+x^2)", domain: [0, 10], method }), 4096),
    peers: [],
  })),
];
