export type { DirectionRow, SobolDirections } from "./directions.js";
export { halton, type HaltonOptions } from "./halton.js";
export { latinHypercube, type LatinHypercubeOptions } from "./latin-hypercube.js";
export type { Sequence } from "./sequence.js";
export { sobol, type SobolOptions } from "./sobol.js";
