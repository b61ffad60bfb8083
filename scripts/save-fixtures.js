// `node scripts/save-fixtures.js` saves what a user of this release could have stored. Run it once for each release that
// changes a saved format, and never edit an older folder: every later release has to open them all.
import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import * as w from "wasmonte";
import { priceRows, readBook } from "wasmonte/book";
import { deskCommand } from "../test/compatibility/desk.js";
import { pinnedSamplers } from "../test/compatibility/results.js";

const folder = `test/fixtures/saved/${JSON.parse(readFileSync("package.json", "utf8")).version}`;
if (existsSync(folder)) throw new Error(`${folder} exists already.`);
mkdirSync(folder, { recursive: true });
const save = (name, data) => writeFileSync(`${folder}/${name}.json`, `${JSON.stringify(data)}\n`);

const generators = w.describe().generators.map((generator) => w.createRng({ generator, seed: 1 }));
const parts = [
  w.createRng({ seed: 1 }).substream(3).leapfrog(4)[1],
  w.createRng({ like: "r", seed: 1 }).split(2, 1000)[1],
];
save(
  "generators",
  [...generators, ...parts].map((rng) => {
    // An odd count leaves a spare normal, in the middle of a buffer.
    w.normal({ method: "box-muller" }).sample(rng, 7);
    return { saved: rng.toJSON(), next: [...rng.fill(new Float64Array(3))] };
  }),
);

const laws = Object.entries(w.describe().laws).map(([type, { example }]) => w.distribution({ type, ...example }));
save("samplers", [...laws, ...Object.values(pinnedSamplers).map((make) => make(w))]);

const job = {
  model: { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 },
  product: { type: "bermudan", right: "put", strike: 100, maturity: 1, exercises: 4 },
  paths: 4_000_000,
  sampling: "antithetic",
  controlVariate: true,
  greeks: ["delta"],
  seed: 1,
};
save("job", { job, result: await w.price(job) });

const controller = new AbortController();
const stopInTheLastRound = ({ round, fraction }) => round === 2 && fraction > 0.1 && controller.abort();
const options = {
  workers: 0,
  checkpoint: `${folder}/checkpoint.json`,
  signal: controller.signal,
  onProgress: stopInTheLastRound,
};
await w.price(job, options).catch((error) => console.log(`The checkpoint's job was ${error.code}.`));

copyFileSync("examples/book.csv", `${folder}/book.csv`);
save("book-prices", await priceRows(readBook(readFileSync("examples/book.csv")), { paths: 8192, seed: 1 }));

cpSync("examples/desk", `${folder}/desk`, { recursive: true, filter: (path) => !path.endsWith(".md") });
save("desk-prices", JSON.parse(execFileSync(process.execPath, ["dist/node/cli.js", ...deskCommand(`${folder}/desk`)])));

const scripts = [];
for (const name of ["aggregate-loss", "epidemic", "retirement"]) {
  const options = { script: readFileSync(`examples/${name}.wm`, "utf8"), samples: 4096, seed: 1 };
  scripts.push({ options, outputs: (await w.estimate(options)).outputs });
}
save("scripts", scripts);
