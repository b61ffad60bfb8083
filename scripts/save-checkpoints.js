// Interrupts a job of every type under a built release, and keeps its checkpoint beside the unbroken run's result.
// Usage: node scripts/save-checkpoints.js <the release's dist/node/index.js> <its version>
import { mkdirSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { comparable } from "../test/compatibility/comparable.js";

const [entry, release] = process.argv.slice(2);
const w = await import(pathToFileURL(entry));

const model = { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 };
const call = { type: "european", right: "call", strike: 100, maturity: 1 };
const asian = { ...call, type: "asian", fixings: 4 };
const examples = (types) => Object.entries(types).map(([type, { example }]) => ({ type, ...example }));
const isEarly = ({ type }) => /bermudan|american/.test(type);
const pairs = examples(w.describe().products).flatMap((product) =>
  examples(w.describe().models).map((model) => ({ model, product })),
);
const trial = await w.priceBook({ trades: pairs, paths: 16, steps: 2, seed: 1 }, { workers: 0 });
const sound = pairs.filter((_, row) => !trial.trades[row].error);
const oneOfEach = (field, trades) => [...new Map(trades.map((trade) => [trade[field].type, trade])).values()];
const plain = sound.filter(({ product }) => !isEarly(product));
const inputs = { x: { type: "normal" }, y: { type: "gamma", shape: 2 } };
const simulation = "export default (rng, { parameters }) => ({ u: parameters.scale * rng.next(), v: rng.next() })";

/** Each job, and the round and chunk after which it is interrupted. */
const CASES = {
  price: ["price", { model, product: asian, paths: 60_000, controlVariate: true, greeks: ["vega"], trace: true }, 1, 3],
  "price-to-a-tolerance": ["price", { model, product: call, sampling: "stratified", tolerance: 0.003 }, 4, 1],
  "price-with-a-drift-shift": ["price", { model, product: { ...call, strike: 200 }, driftShift: "auto" }, 0, 4],
  "price-while-fitting": ["price", { model, product: { ...call, type: "bermudan", right: "put", exercises: 4 } }, 0, 2],
  book: [
    "priceBook",
    {
      trades: [
        { id: "call", model, product: call, quantity: 2 },
        { model, product: asian, quantity: -1, controlVariate: [{ product: call, mean: 10.45058357 }] },
        { model: { ...model, volatility: 0 }, product: call },
      ],
      paths: 40_000,
      sampling: "sobol",
    },
    1,
    90,
  ],
  "book-of-every-type": [
    "priceBook",
    { trades: [...oneOfEach("model", plain), ...oneOfEach("product", plain), { model: {} }], paths: 4096, steps: 4 },
    0,
    20,
  ],
  estimate: [
    "estimate",
    { inputs, value: { sum: "x + y", max: "max(x, y)" }, quantiles: [0.1, 0.99], histogram: { bins: 4 }, trace: true },
    1,
    5,
  ],
  "estimate-weighted": [
    "estimate",
    {
      inputs,
      value: "k * x * x + y",
      parameters: { k: 2 },
      proposals: { x: { type: "normal", sd: 1.5 } },
      selfNormalized: true,
      controlVariate: true,
      quantiles: [0.9],
      sampling: "latin-hypercube",
    },
    2,
    10,
  ],
  "estimate-of-means": [
    "estimate",
    { box: { x: [0, 2] }, value: "x^2", sampling: "antithetic", tolerance: 1e-3 },
    5,
    1,
  ],
  replicate: [
    "replicate",
    { module: `data:text/javascript,${simulation}`, parameters: { scale: 3 }, replications: 200, keepValues: true },
    0,
    80,
  ],
  sample: ["sample", { from: { type: "bernoulli", p: 0.001 }, size: 1_000_000 }, 0, 2],
  simulate: ["simulate", { model, times: [0.5, 1], steps: 500, paths: 1100, sampling: "antithetic" }, 0, 1],
  mcmc: [
    "mcmc",
    { logPdf: "-x1^2 - (x2 - x1)^2", start: [0, 0], method: "random-walk", burnIn: 400, draws: 200 },
    2,
    2,
  ],
};
if (release !== "0.1.0") {
  const script =
    "x = 0; for k in 1..4 { step ~ normal(drift, 1); x = x + step; record path = x }; output positive = x > 0";
  CASES.script = ["estimate", { script, scenarios: [{ drift: 0 }, { drift: 0.1 }], quantiles: [0.9] }, 1, 2];
  const market = { currency: "USD", curves: { USD: 0.05 }, underlyings: { ACME: { spot: 100, volatility: 0.2 } } };
  const trades = [call, asian].map((product, row) => ({ underlying: "ACME", product, tags: { desk: `${row}` } }));
  const risk = { sensitivities: true, greeks: ["delta"], groupBy: "desk", scenarios: [{ name: "down", spot: -0.1 }] };
  CASES["book-with-risk"] = ["priceBook", { market, trades, ...risk, paths: 40_000 }, 0, 3];
}
CASES.simulate[1].model = examples(w.describe().models).find(({ type }) => type === "local-volatility");

// With a clock that races, every chunk is reported on its own.
let now = 0;
performance.now = () => (now += 100);

mkdirSync(`test/fixtures/checkpoints/${release}`, { recursive: true });
for (const [name, [run, given, round, done]] of Object.entries(CASES)) {
  const options = { ...given, seed: 1 };
  const controller = new AbortController();
  let checkpoint, stoppedAt;
  function onProgress(progress) {
    if (stoppedAt || progress.round < round || (progress.round === round && progress.done < done)) return;
    stoppedAt = { round: progress.round, done: progress.done, total: progress.total };
    controller.abort();
  }
  const store = { load() {}, save: (text) => void (checkpoint = text) };
  const outcome = await w[run](options, { workers: 0, checkpoint: store, signal: controller.signal, onProgress }).catch(
    (error) => error,
  );
  if (outcome.code !== "aborted") throw new Error(`${name} was not interrupted.`, { cause: outcome });
  const result = comparable(await w[run](options, { workers: 0 }));
  const text = JSON.stringify({ run, options, stoppedAt, checkpoint, result });
  writeFileSync(`test/fixtures/checkpoints/${release}/${name}.json.gz`, gzipSync(text));
  console.log(name, stoppedAt);
}
