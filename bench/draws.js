// Contenders that fill an array of 2^20 doubles.
import { createRng } from "wasmonte";
import { local } from "./harness.js";

export const SIZE = 1 << 20;

/** `makeSampler()` gives one of our samplers. */
export function filling(makeSampler, rngOptions = {}) {
  return local("wasmonte", SIZE, () => {
    const sampler = makeSampler();
    const rng = createRng({ seed: 1, ...rngOptions });
    const out = new Float64Array(SIZE);
    return () => sampler.fill(rng, out);
  });
}

let loops = 0;

/** `makeDraw()` gives a function that returns one value. */
export function looping(name, makeDraw) {
  return local(name, SIZE, async () => {
    // A loop shared by contenders would stop V8 from inlining their calls, so each gets its own copy.
    const { fillWith } = await import(`./loop.js?copy=${loops++}`);
    const draw = await makeDraw();
    const out = new Float64Array(SIZE);
    return () => fillWith(draw, out);
  });
}
