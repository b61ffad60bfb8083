// Locates a target from two range sensors by Gibbs sampling: `node examples/gibbs-localisation.js [sweeps]`.
//
// Martino and Míguez (2010), Example 3. Sensors at (0, 0) and (2, 2) read squared distances of 5 and 2, with normal
// noise of variance ½, and each coordinate has a normal prior of variance ½. The posterior has two modes.
import { createRng, gars } from "wasmonte";

const sweeps = Number(process.argv[2] ?? 2000);
const BURN_IN = 20;
const BATCHES = 10;

// The model is symmetric, so one list of terms gives either coordinate's law when the other is known.
const terms = [
  { potential: "t^2", of: "5 - other^2 - x^2" },
  { potential: "t^2", of: "2 - (other - 2)^2 - (x - 2)^2" },
  { potential: "t^2", of: "x" },
];

const rng = createRng({ seed: 1 });
let trials = 0;

function drawGiven(other) {
  const conditional = gars({ terms, parameters: { other }, adaptive: true });
  const x = conditional.sample(rng);
  trials += conditional.info.trials;
  return x;
}

const chain = [];
for (let sweep = -BURN_IN, x2 = 0; sweep < sweeps; sweep++) {
  const x1 = drawGiven(x2);
  x2 = drawGiven(x1);
  if (sweep >= 0) chain.push([x1, x2]);
}

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean of `f` along the chain, with a standard error from batch means. */
function report(name, f, exact) {
  const length = Math.floor(sweeps / BATCHES);
  const means = Array.from({ length: BATCHES }, (_, i) => meanOf(chain.slice(i * length, (i + 1) * length).map(f)));
  const mean = meanOf(means);
  const stdError = Math.sqrt(meanOf(means.map((value) => (value - mean) ** 2)) / (BATCHES - 1));
  console.log(`${name}: ${mean.toFixed(4)} ± ${stdError.toFixed(4)}, by quadrature ${exact.toFixed(4)}`);
}

// A Gibbs chain seldom crosses between the modes. They are mirror images, so these averages are the same in both.
const MEAN = 1.323483;
report("mean", ([x1, x2]) => (x1 + x2) / 2, MEAN);
report("variance", ([x1, x2]) => ((x1 - MEAN) ** 2 + (x2 - MEAN) ** 2) / 2, 0.450947);
report("covariance", ([x1, x2]) => (x1 - MEAN) * (x2 - MEAN), -0.418903);
console.log(`accepted: ${((200 * (sweeps + BURN_IN)) / trials).toFixed(0)}% of the candidates`);
