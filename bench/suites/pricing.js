import { priceBook } from "wasmonte";
import { local, native, python } from "../harness.js";
import { plainAsian } from "../peers/plain-asian.js";
import { ASIAN, asianStep, FIXINGS, MARKET, ONE_THREAD, pricing } from "../pricing.js";

const PATHS = 1 << 17;
const TOLERANCE = 0.001;
const VECTOR_FLAGS = ["-Ofast", "-march=native", "-mprefer-vector-width=512", "-lm"];

const toTolerance = (name, options) => pricing(name, 1, { tolerance: TOLERANCE, paths: 1e9, ...options });

function book(name, size, paths, productAt, modelAt = () => MARKET) {
  return local(name, 1, () => {
    const trades = Array.from({ length: size }, (_, i) => ({ model: modelAt(i), product: productAt(i) }));
    return () => priceBook({ trades, paths, seed: 1 }, ONE_THREAD);
  });
}

const strikes = (size) => book(`${size} strike`, size, PATHS, (i) => ({ ...ASIAN, strike: 100 + (i % 400) / 20 }));
const rows = (size) =>
  book(
    `${size} rows`,
    size,
    1024,
    (i) => ({ ...ASIAN, fixings: 1 + (i % 12) }),
    (i) => ({ ...MARKET, spot: 90 + i / size }),
  );

export default [
  {
    name: "Asian path step",
    unit: "step",
    ours: asianStep("wasmonte"),
    peers: [
      [python("Numba", "pricing", "numba_asian"), 2.5],
      ...["threefry2x32", "rbg"].map((generator) => [python(`JAX, ${generator}`, "pricing", "jax_asian", generator)]),
      [python("NumPy, vectorised", "pricing", "numpy_asian"), 6],
      [python("QuantLib", "pricing", "quantlib_asian"), 130],
      [local("tuned JavaScript", 16384 * FIXINGS, () => () => plainAsian(16384, FIXINGS)), 2],
      [native("C++, full vector width", "asian.cpp", VECTOR_FLAGS), 1 / 1.5],
    ],
  },
  {
    name: "Asian path step, mt19937",
    unit: "step",
    ours: asianStep("wasmonte", { generator: "mt19937" }),
    peers: [[asianStep("our default generator")]],
  },
  {
    name: "Sobol' path step",
    unit: "step",
    ours: asianStep("wasmonte", { sampling: "sobol" }),
    peers: [[asianStep("our pseudo-random step"), 1 / 1.7]],
  },
  {
    name: "Asian to a standard error of 0.001, by Sobol' with the control",
    unit: "price",
    ours: toTolerance("wasmonte", { sampling: "sobol", controlVariate: true }),
    peers: [
      [python("QuantLib, control", "pricing", "quantlib_asian_to_tolerance", TOLERANCE, "plain"), 300],
      [
        python("QuantLib, control and antithetic", "pricing", "quantlib_asian_to_tolerance", TOLERANCE, "antithetic"),
        300,
      ],
      ...["pseudo", "antithetic", "stratified", "latin-hypercube", "moment-matched", "halton"].map((sampling) => [
        toTolerance(`ours, ${sampling} with the control`, { sampling, controlVariate: true }),
      ]),
      ...["sobol", "halton", "latin-hypercube", "stratified", "moment-matched", "antithetic", "pseudo"].map(
        (sampling) => [toTolerance(`ours, ${sampling} alone`, { sampling })],
      ),
    ],
  },
  { name: "1,000 strikes on one grid", unit: "book", ours: strikes(1000), peers: [[strikes(1), 1 / 20]] },
  { name: "book of 100,000 rows", unit: "book", ours: rows(100_000), peers: [[rows(10_000), 1 / 10]] },
];
