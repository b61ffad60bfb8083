// The Ising model on a square lattice that wraps round: `node examples/ising.js [side] [sweeps]`.
//
// A sweep is a Gibbs sampler: each spin in turn is drawn given its four neighbours. The exact values are those of the
// infinite lattice, for the energy (Onsager 1944) and the magnetisation (Yang 1952). A small lattice is close to them
// except near the critical temperature, 2.269.
import { createRng, diagnoseChains } from "wasmonte";

const side = Number(process.argv[2] ?? 24);
const sweeps = Number(process.argv[3] ?? 4000);
const [CHAINS, BURN_IN] = [4, 200];
const sites = side * side;

/** The energy and the size of the magnetisation for each spin, after each sweep. */
function runChain(rng, temperature) {
  const spins = new Int8Array(sites).fill(1);
  const at = (row, column) => spins[((row + side) % side) * side + ((column + side) % side)];
  const chanceUp = [-4, -2, 0, 2, 4].map((field) => 1 / (1 + Math.exp((-2 * field) / temperature)));
  const uniforms = new Float64Array(sites);
  const series = { energy: [], magnetisation: [] };
  let [energy, total] = [-2 * sites, sites];
  for (let sweep = -BURN_IN; sweep < sweeps; sweep++) {
    rng.fill(uniforms);
    for (let row = 0, site = 0; row < side; row++) {
      for (let column = 0; column < side; column++, site++) {
        const field = at(row - 1, column) + at(row + 1, column) + at(row, column - 1) + at(row, column + 1);
        const change = (uniforms[site] < chanceUp[field / 2 + 2] ? 1 : -1) - spins[site];
        spins[site] += change;
        energy -= change * field;
        total += change;
      }
    }
    if (sweep < 0) continue;
    series.energy.push(energy / sites);
    series.magnetisation.push(Math.abs(total) / sites);
  }
  return series;
}

function exactValues(temperature) {
  const [sinh, cosh] = [Math.sinh(2 / temperature), Math.cosh(2 / temperature)];
  // The complete elliptic integral is π/2 over this arithmetic-geometric mean.
  let [a, b] = [1, Math.sqrt(1 - ((2 * sinh) / cosh ** 2) ** 2)];
  for (let i = 0; i < 10; i++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  const energy = -(cosh / sinh) * (1 + (2 * (sinh / cosh) ** 2 - 1) / a);
  return sinh > 1 ? { energy, magnetisation: (1 - sinh ** -4) ** (1 / 8) } : { energy };
}

const rng = createRng({ seed: 1 });
for (const [i, temperature] of [2, 3.5].entries()) {
  const runs = Array.from({ length: CHAINS }, (_, k) => runChain(rng.substream(CHAINS * i + k), temperature));
  for (const [name, exact] of Object.entries(exactValues(temperature))) {
    const { value, stdError, rHat, warnings } = diagnoseChains({ chains: runs.map((series) => series[name]) });
    const found = `${value.toFixed(4)} ± ${stdError.toFixed(4)}`;
    console.log(`${name} at ${temperature}: ${found}, exactly ${exact.toFixed(4)} (R-hat ${rHat.toFixed(3)})`);
    for (const { message } of warnings) console.log(`  ${message}`);
  }
}
