import stdlibBeta from "@stdlib/random-base-beta";
import stdlibBinomial from "@stdlib/random-base-binomial";
import stdlibExponential from "@stdlib/random-base-exponential";
import stdlibGamma from "@stdlib/random-base-gamma";
import stdlibPoisson from "@stdlib/random-base-poisson";
import { randomBeta, randomBinomial, randomExponential, randomGamma, randomPoisson } from "d3-random";
import { beta, binomial, createRng, exponential, gamma, normal, poisson, uniform } from "wasmonte";
import { filling, looping, SIZE } from "../draws.js";
import { python } from "../harness.js";

/** NumPy on its fastest generator. Only some of its samplers can fill an array that is already there. */
const numpy = (work, ...call) => python("NumPy SFC64", "draws", work, "SFC64", ...call);

/** stdlib is faster on `Math.random` than on its own twister. */
function javaScript(stdlib, stdlibParameters, d3, d3Parameters, target) {
  return [
    [looping("stdlib", () => stdlib.factory(...stdlibParameters, { prng: Math.random })), target],
    [looping("d3-random", () => d3(...d3Parameters)), target],
  ];
}

const race = (name, makeSampler, ...peers) => ({ name, unit: "value", ours: filling(makeSampler), peers });

const NUMPY_EACH = python("NumPy SFC64", "draws", "poisson_each", "SFC64", "1", "100");

function poissonEach(method) {
  return poisson({ mean: uniform({ min: 1, max: 100 }).sample(createRng({ seed: 2 }), SIZE), method });
}

export default [
  race(
    "exponential",
    exponential,
    [numpy("fill", "standard_exponential"), 1.5],
    ...javaScript(stdlibExponential, [1], randomExponential, [1]),
  ),
  race(
    "gamma(2.5)",
    () => gamma({ shape: 2.5 }),
    [numpy("fill", "standard_gamma", "2.5"), 3],
    ...javaScript(stdlibGamma, [2.5, 1], randomGamma, [2.5], 4),
  ),
  race("gamma(0.3)", () => gamma({ shape: 0.3 }), [numpy("fill", "standard_gamma", "0.3"), 2]),
  race(
    "beta(2, 5)",
    () => beta({ alpha: 2, beta: 5 }),
    [numpy("allocate", "beta", "2", "5"), 2],
    ...javaScript(stdlibBeta, [2, 5], randomBeta, [2, 5], 4),
  ),
  race(
    "Poisson(30)",
    () => poisson({ mean: 30 }),
    [numpy("allocate", "poisson", "30"), 3],
    ...javaScript(stdlibPoisson, [30], randomPoisson, [30], 4),
  ),
  race("Poisson, a mean from 1 to 100 for each draw, by inversion", () => poissonEach("inversion"), [NUMPY_EACH, 1.5]),
  race("Poisson, a mean from 1 to 100 for each draw, by rejection", () => poissonEach("auto"), [NUMPY_EACH]),
  race(
    "binomial(1000, 0.3)",
    () => binomial({ n: 1000, p: 0.3 }),
    [numpy("allocate", "binomial", "1000", "0.3"), 2],
    ...javaScript(stdlibBinomial, [1000, 0.3], randomBinomial, [1000, 0.3], 4),
  ),
  race("normal by inversion", () => normal({ method: "inversion" }), [numpy("fill", "standard_normal")]),
  race("gamma(2.5) by inversion", () => gamma({ shape: 2.5, method: "inversion" }), [
    numpy("fill", "standard_gamma", "2.5"),
  ]),
];
