export { createRng, type RngOptions } from "./create-rng.js";
export type { CongruentialOptions, GeneratorName } from "./generator-table.js";
export { restoreRng } from "./restore-rng.js";
export type { Rng } from "./rng.js";
export type { SavedRng } from "./saved-rng.js";
export type { Seed } from "./seed.js";
