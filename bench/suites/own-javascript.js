// A user's own simulation: single draws whose parameters change with each call, and `replicate` around a short model.
import * as d3 from "d3-random";
import * as wasmonte from "wasmonte";
import { local } from "../harness.js";
import retire from "../retirement.js";

const { createRng, replicate } = wasmonte;
const DRAWS = 100_000;
const BUILDS = 5000;
const REPLICATIONS = 100_000;

/** Each distribution's fields, with formulas in i and in an x from 0 to 1. */
const PARAMETERS = {
  normal: { mean: "x", sd: "1 + x" },
  logNormal: { meanLog: "x", sdLog: "1 + x" },
  uniform: { min: "x", max: "2 + x" },
  exponential: { rate: "1 + x" },
  bernoulli: { p: "x" },
  gamma: { shape: "0.5 + 3 * x", scale: "1 + x" },
  beta: { alpha: "2 + x", beta: "5 + x" },
  poisson: { mean: "30 * x" },
  binomial: { n: "100 + (i & 7)", p: "0.3 * x" },
};

/** A loop is compiled for each contender, so that V8 inlines its calls as it would in a user's model. */
function summing(name, count, library, call) {
  const body = `let sum = 0;
    for (let i = 0; i < ${count}; i++) {
      const x = (i & 63) / 64;
      sum += ${call};
    }
    return sum;`;
  return local(name, count, () => new Function("f", "rng", `return () => {${body}}`)(library, createRng({ seed: 1 })));
}

const BUDGET = { name: "the budget of 1 µs", start: () => ({ time: () => 1000 }) };

function casesOf([type, fields]) {
  const list = Object.values(fields).join(", ");
  const options = JSON.stringify(fields).replaceAll('"', "");
  const peer = d3[`random${type[0].toUpperCase()}${type.slice(1)}`];
  return [
    {
      name: `${type}.draw, with new parameters on each call`,
      unit: "draw",
      ours: summing("wasmonte", DRAWS, wasmonte[type], `f.draw(rng, ${list})`),
      peers: [[summing("d3-random", DRAWS, peer, `f(${list})()`), 1]],
    },
    {
      name: `${type}, built and drawn from once`,
      unit: "draw",
      ours: summing("wasmonte", BUILDS, wasmonte[type], `f(${options}).sample(rng)`),
      peers: [[BUDGET, 1]],
    },
  ];
}

export default [
  ...Object.entries(PARAMETERS).flatMap(casesOf),
  {
    name: "replicate, a model of 40 steps and 80 normals",
    unit: "replication",
    ours: local("wasmonte", REPLICATIONS, () => {
      const module = new URL("../retirement.js", import.meta.url);
      return () => replicate({ module, replications: REPLICATIONS, seed: 1 }, { workers: 0 });
    }),
    peers: [
      [
        local("a plain loop on one generator", REPLICATIONS, () => {
          const rng = createRng({ seed: 1 });
          return () => {
            let sum = 0;
            for (let i = 0; i < REPLICATIONS; i++) sum += retire(rng).wealth;
            return sum;
          };
        }),
        1 / 1.5,
      ],
    ],
  },
];
