import { phoenix } from "../../examples/scripted-products.js";
import { python } from "../harness.js";
import { pricing } from "../pricing.js";

/** Enough that compiling the script, which Numba is not charged for either, is a small part. */
const PATHS = 1 << 17;
const lastStep = { type: "basket", right: "call", strike: 170, maturity: 2 };

export default [
  {
    name: "scripted worst-of phoenix",
    unit: "path",
    ours: pricing("wasmonte", PATHS, { ...phoenix, paths: PATHS }),
    peers: [
      [python("Numba", "pricing", "numba_phoenix"), 2],
      [pricing("our paths alone", PATHS, { ...phoenix, product: lastStep, steps: 104, paths: PATHS }), 1 / 1.5],
    ],
  },
];
