import boxMuller from "@stdlib/random-base-box-muller";
import ziggurat from "@stdlib/random-base-improved-ziggurat";
import minstd from "@stdlib/random-base-minstd";
import mt19937 from "@stdlib/random-base-mt19937";
import { randomNormal } from "d3-random";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { createRng, normal } from "wasmonte";
import { filling, looping } from "../draws.js";
import { local, native, python } from "../harness.js";

const uniforms = () => ({ fill: (rng, out) => rng.fill(out) });
const numpy = (generator, method) => python(`NumPy ${generator}`, "draws", "fill", generator, method);
const gsl = (generator) => native(`GSL ziggurat on ${generator}`, "gsl-ziggurat.c", ["-O2", "-lgsl", "-lm"], generator);
const mathRandom = looping("Math.random", () => Math.random);
const stdlibZiggurat = looping("stdlib ziggurat", () => ziggurat.factory({ seed: 1 }));

/** A function that calls `draw` on the one of `make(1)` and `make(2)` whose turn it is. */
function inTurn(make, draw) {
  const pair = [make(1), make(2)];
  let turn = 0;
  return () => draw(pair[(turn ^= 1)]);
}

/** A distance near 2^512, and a new one each time, so that no jump is one that the library has already prepared. */
function longJump(generator) {
  let distance = 3n ** 322n;
  return local("wasmonte", 1, () => () => createRng({ generator, seed: 1 }).advance((distance += 1n << 400n)));
}

function openingSubstreams(generator, count) {
  return local("wasmonte", count, () => () => {
    const rng = createRng({ generator, seed: 1 });
    for (let index = 0; index < count; index++) rng.substream(index).next();
  });
}

export default [
  {
    name: "uniform",
    unit: "value",
    ours: filling(uniforms),
    peers: [[numpy("SFC64", "random"), 2.2], [numpy("PCG64", "random"), 2.2], [mathRandom]],
  },
  {
    name: "uniform, mt19937",
    unit: "value",
    ours: filling(uniforms, { generator: "mt19937" }),
    peers: [
      [numpy("MT19937", "random"), 3],
      [looping("stdlib", () => mt19937.factory({ seed: 1 }).normalized), 5],
      [looping("pure-rand", () => uniformFloat64.bind(undefined, mersenne(1))), 5],
    ],
  },
  {
    name: "uniform, minstd",
    unit: "value",
    ours: filling(uniforms, { generator: "minstd" }),
    peers: [[looping("stdlib", () => minstd.factory({ seed: 1 }).normalized), 4]],
  },
  {
    name: "uniform, pcg64",
    unit: "value",
    ours: filling(uniforms, { generator: "pcg64" }),
    peers: [[numpy("PCG64", "random")]],
  },
  {
    name: "uniform, philox4x32",
    unit: "value",
    ours: filling(uniforms, { generator: "philox4x32" }),
    peers: [[numpy("Philox", "random")]],
  },
  { name: "uniform, mrg32k3a", unit: "value", ours: filling(uniforms, { generator: "mrg32k3a" }), peers: [] },
  {
    name: "normal",
    unit: "value",
    ours: filling(normal),
    peers: [
      [numpy("SFC64", "standard_normal"), 4],
      [gsl("mt19937"), 2],
      [gsl("taus2"), 2],
      [stdlibZiggurat, 6],
      [looping("d3-random", () => randomNormal()), 6],
    ],
  },
  {
    name: "normal, box-muller",
    unit: "value",
    ours: filling(() => normal({ method: "box-muller" })),
    peers: [[looping("stdlib", () => boxMuller.factory({ seed: 1 })), 8]],
  },
  {
    name: "single uniform",
    unit: "call",
    ours: looping("wasmonte", () => {
      const rng = createRng({ seed: 1 });
      return () => rng.next();
    }),
    peers: [[mathRandom, 1]],
  },
  {
    name: "single uniform, two generators in turn",
    unit: "call",
    ours: looping("wasmonte", () =>
      inTurn(
        (seed) => createRng({ seed }),
        (rng) => rng.next(),
      ),
    ),
    peers: [[mathRandom, 1]],
  },
  {
    name: "single normal",
    unit: "call",
    ours: looping("wasmonte", () => {
      const [law, rng] = [normal(), createRng({ seed: 1 })];
      return () => law.sample(rng);
    }),
    peers: [[stdlibZiggurat, 1]],
  },
  {
    name: "single normal, two generators in turn",
    unit: "call",
    ours: looping("wasmonte", () => {
      const law = normal();
      return inTurn(
        (seed) => createRng({ seed }),
        (rng) => law.sample(rng),
      );
    }),
    peers: [[stdlibZiggurat, 1]],
  },
  { name: "substream", unit: "stream", ours: openingSubstreams("xoshiro256++x4", 1000), peers: [] },
  { name: "substream, mt19937", unit: "stream", ours: openingSubstreams("mt19937", 20), peers: [] },
  { name: "longest jump, mt19937", unit: "jump", ours: longJump("mt19937"), peers: [] },
  { name: "longest jump, mt19937-64", unit: "jump", ours: longJump("mt19937-64"), peers: [] },
];
