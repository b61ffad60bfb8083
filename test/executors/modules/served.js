// One simulation, in all three forms. It awaits first, as a model that fetches its data would.
import { exponential, normal } from "wasmonte";
import { serveSimulation } from "wasmonte/serve";

await new Promise((resolve) => setTimeout(resolve, 20));

export default function simulate(rng, { parameters }) {
  while (parameters.endless);
  const z = normal.draw(rng);
  const wait = exponential.draw(rng, parameters.rate);
  return { sum: z + wait, z, late: wait > 2 ? wait : undefined, path: Float64Array.of(z, 2 * z) };
}

serveSimulation(simulate);
