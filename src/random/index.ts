export { createRng, type GeneratorName, type RngOptions } from "./create-rng.js";
export type { Rng } from "./rng.js";
export type { Seed } from "./seed.js";
