import { python } from "../harness.js";
import { asianStep, FIXINGS as STEPS, pricing } from "../pricing.js";

const PATHS = 1 << 15;
const CALL = { type: "european", right: "call", strike: 100, maturity: 1 };
const HESTON = { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };

function hestonStep(name, xi, asianSteps, target) {
  const job = { model: { ...HESTON, xi }, product: CALL, steps: STEPS, paths: PATHS };
  return {
    name,
    unit: "step",
    ours: pricing("wasmonte", PATHS * STEPS, job),
    peers: [
      [python("QuantLib", "pricing", "quantlib_heston", xi), target],
      [asianStep("our Asian step"), 1 / asianSteps],
    ],
  };
}

const GBM = { type: "sde", initial: 100, rate: 0.05, drift: "rate * S", diffusion: "0.2 * S" };

export default [
  {
    name: "sde step of geometric Brownian motion",
    unit: "step",
    ours: asianStep("wasmonte", { model: GBM, steps: STEPS }),
    peers: [[asianStep("our Asian step"), 1 / 1.4]],
  },
  hestonStep("Heston path step", 0.5, 2.7, 50),
  hestonStep("Heston path step, variance often at zero", 1.5, 4),
];
