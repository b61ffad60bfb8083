import { argus, createRng, discrete, pinv } from "wasmonte";
import { filling, SIZE } from "../draws.js";
import { local, native, python } from "../harness.js";

const HYPERBOLIC = { pdf: "exp(-2*sqrt(3+x^2)+x)" };
const SET_UPS = 20;
const WEIGHTS = 1000;

const unuran = (work) => native("UNU.RAN", "unuran.c", ["-O2", "-lunuran", "-lm"], work, "pinv");

export default [
  {
    name: "PINV",
    unit: "value",
    ours: filling(() => pinv(HYPERBOLIC)),
    peers: [
      [unuran("draw"), 2.5],
      [python("SciPy", "densities", "draw", "pinv"), 3],
    ],
  },
  {
    name: "PINV set-up",
    unit: "sampler",
    ours: local("wasmonte", SET_UPS, () => () => {
      for (let i = 0; i < SET_UPS; i++) pinv(HYPERBOLIC);
    }),
    peers: [[unuran("set-up"), 1 / 5], [python("SciPy", "densities", "set_up", "pinv")]],
  },
  {
    name: "ARGUS, a new chi for each draw",
    unit: "value",
    // Building the sampler is timed too, since it checks and copies every chi.
    ours: local("wasmonte", SIZE, () => {
      const rng = createRng({ seed: 1 });
      const chi = rng.fill(new Float64Array(SIZE)).map((u) => 10 * u);
      const out = new Float64Array(SIZE);
      return () => argus({ chi }).fill(rng, out);
    }),
    peers: [
      [{ ...filling(() => pinv(HYPERBOLIC)), name: "our PINV" }, 1 / 8],
      [python("SciPy", "densities", "argus", "1000")],
    ],
  },
  {
    name: "alias table",
    unit: "value",
    ours: filling(() => discrete({ weights: Array.from({ length: WEIGHTS }, (_, i) => 1 / (i + 1)) })),
    peers: [[python("SciPy", "densities", "weights", String(WEIGHTS))]],
  },
];
