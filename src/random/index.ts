export { createRng, type RngOptions } from "./create-rng.js";
export type { CongruentialOptions, GeneratorName } from "./generator-table.js";
export { randomInteger } from "./integers.js";
export { restoreRng } from "./restore-rng.js";
export type { Rng } from "./rng.js";
export type { SavedRng } from "./saved-rng.js";
export type { Seed } from "./seed.js";
export { choice, type ChoiceOptions, reservoir, type ReservoirOptions, shuffle } from "./selection.js";
