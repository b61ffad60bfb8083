// Tracks a volatility with a particle filter whose draws are exact: `node examples/volatility-filter.js [particles] [steps]`.
//
// Martino and Míguez (2011b), section 5.2. With z = log x², the state follows z′ = 0.8·z + N(0, 0.9²), and what is seen
// is y = z + log χ²₁. Given its parent and y, a particle has a log-convex tail in x, so it takes the ratio of uniforms.
// Two corrections make the filter converge to the exact one: the density has its Jacobian 1/x, and parents are chosen
// by how well they predict y.
import { createRng, gars, normal } from "wasmonte";

const particles = Number(process.argv[2] ?? 200);
const steps = Number(process.argv[3] ?? 40);
const [PERSISTENCE, SIGMA] = [0.8, 0.9];
const STATIONARY_SD = SIGMA / Math.sqrt(1 - PERSISTENCE ** 2);

const terms = [
  { potential: "(exp(t) - t)/2", of: "y - 2*log(x)" },
  { potential: "t^2/(2*sigma^2)", of: "2*log(x) - predicted" },
  { potential: "t", of: "log(x)" },
];

// A grid in z gives the parents' weights, and the exact filter to compare with.
const grid = Array.from({ length: 241 }, (_, i) => -12 + i / 10);
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);
const likelihood = (y, z) => Math.exp((y - z - Math.exp(y - z)) / 2);
const transition = (parent, z) => Math.exp(-(((z - PERSISTENCE * parent) / SIGMA) ** 2) / 2);

/** How many children each parent has, by systematic resampling. */
function broods(weights, u) {
  const scale = particles / sumOf(weights);
  let sum = u;
  return weights.map((weight) => -Math.floor(sum) + Math.floor((sum += scale * weight)));
}

const rng = createRng({ seed: 1 });
const noise = normal();
let state = STATIONARY_SD * noise.sample(rng);
let cloud = Array.from(noise.sample(rng, particles), (z) => STATIONARY_SD * z);
let exact = grid.map((z) => Math.exp(-((z / STATIONARY_SD) ** 2) / 2));

console.log("step      true particles     exact");
for (let step = 1; step <= steps; step++) {
  state = PERSISTENCE * state + SIGMA * noise.sample(rng);
  const y = state + Math.log(noise.sample(rng) ** 2);

  const weights = cloud.map((parent) => sumOf(grid.map((z) => transition(parent, z) * likelihood(y, z))));
  const volatilities = broods(weights, rng.next()).flatMap((children, i) => {
    if (children === 0) return [];
    const parameters = { y, sigma: SIGMA, predicted: PERSISTENCE * cloud[i] };
    return [
      ...gars({ terms, parameters, domain: [0, null], method: "ratio-of-uniforms", adaptive: true }).sample(
        rng,
        children,
      ),
    ];
  });
  cloud = volatilities.map((x) => 2 * Math.log(x));

  const masses = grid.map((z) => likelihood(y, z) * sumOf(grid.map((parent, i) => exact[i] * transition(parent, z))));
  const total = sumOf(masses);
  exact = masses.map((mass) => mass / total);

  const row = [
    Math.exp(state / 2),
    sumOf(volatilities) / volatilities.length,
    sumOf(grid.map((z, i) => exact[i] * Math.exp(z / 2))),
  ];
  console.log(String(step).padStart(4), ...row.map((x) => x.toFixed(4).padStart(9)));
}
