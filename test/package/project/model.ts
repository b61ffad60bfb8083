// A TypeScript model that imports the package. Node cannot run an enum by stripping types.
import { binomial, normal, type Rng } from "wasmonte";
import { serveSimulation } from "wasmonte/serve";

enum Size {
  Town = 50,
}

export default function simulate(rng: Rng, { parameters }: { parameters: { rate: number } }) {
  const ill = binomial.draw(rng, Size.Town, parameters.rate);
  return {
    ill,
    isLarge: ill > 20,
    peak: ill > 15 ? ill : undefined,
    path: [ill, normal.draw(rng)],
    z: normal.draw(rng),
  };
}

serveSimulation(simulate);
