// Work that is timed both in a page and on Node. Each entry sets up, and gives the function to time.
import { createRng, normal, price } from "wasmonte";

export const WORK = {
  normals({ size }) {
    const [sampler, rng, out] = [normal(), createRng({ seed: 1 }), new Float64Array(size)];
    return () => sampler.fill(rng, out);
  },
  price:
    ({ job, options }) =>
    () =>
      price(job, options),
};
