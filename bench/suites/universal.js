import { createRng, tdr } from "wasmonte";
import { filling } from "../draws.js";
import { local, native, python } from "../harness.js";

const pdf = "exp(-2*sqrt(3+x^2)+x)";
const SET_UPS = 10;
const WARM_UPS = 3000;

const unuran = (work, method) =>
  native(`UNU.RAN in C, ${method.toUpperCase()}`, "unuran.c", ["-O3", "-lunuran", "-lm"], work, `tdr-${method}`);
const scipy = (work, method) => python("SciPy", "densities", work, method);
const repeating = (work) =>
  local("wasmonte", SET_UPS, () => {
    const repeat = (count) => {
      for (let i = 0; i < count; i++) work();
    };
    repeat(WARM_UPS);
    return () => repeat(SET_UPS);
  });
const rng = createRng({ seed: 1 });

export default [
  {
    name: "TDR draws",
    unit: "value",
    ours: filling(() => tdr({ pdf })),
    peers: [...["ia", "ps", "gw"].map((variant) => [unuran("draw", variant), 2.5]), [scipy("draw", "tdr"), 3]],
  },
  { name: "TDR draws with c = 0", unit: "value", ours: filling(() => tdr({ pdf, c: 0 })), peers: [] },
  {
    name: "TDR set-up",
    unit: "sampler",
    ours: repeating(() => tdr({ pdf })),
    peers: [[unuran("set-up", "ia"), 1 / 20], [scipy("set_up", "tdr")]],
  },
  {
    name: "TDR set-up and one adaptive draw",
    unit: "sampler",
    ours: repeating(() => tdr({ logPdf: (x) => x - 2 * Math.sqrt(3 + x * x), adaptive: true, mode: 0 }).sample(rng)),
    peers: [],
  },
];
