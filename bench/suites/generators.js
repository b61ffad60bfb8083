import ziggurat from "@stdlib/random-base-improved-ziggurat";
import { randomNormal } from "d3-random";
import { createRng, normal } from "wasmonte";
import { filling, looping } from "../draws.js";
import { python } from "../harness.js";

const uniforms = () => ({ fill: (rng, out) => rng.fill(out) });

export default [
  {
    name: "uniform",
    unit: "value",
    ours: filling(uniforms),
    peers: [
      [python("NumPy SFC64", "draws", "fill", "SFC64", "random"), 2.2],
      [python("NumPy PCG64", "draws", "fill", "PCG64", "random"), 2.2],
      [looping("Math.random", () => Math.random)],
    ],
  },
  {
    name: "normal",
    unit: "value",
    ours: filling(normal),
    peers: [
      [python("NumPy SFC64", "draws", "fill", "SFC64", "standard_normal"), 4],
      [looping("stdlib ziggurat", () => ziggurat.factory({ seed: 1 })), 6],
      [looping("d3-random", () => randomNormal()), 6],
    ],
  },
  {
    name: "single uniform",
    unit: "call",
    ours: looping("wasmonte", () => {
      const rng = createRng({ seed: 1 });
      return () => rng.next();
    }),
    peers: [[looping("Math.random", () => Math.random), 1]],
  },
];
