export type { DirectionRow, SobolDirections } from "./directions.js";
export { type DiscrepancyOptions, l2StarDiscrepancy } from "./discrepancy.js";
export { faure, type FaureOptions } from "./faure.js";
export { halton, type HaltonOptions } from "./halton.js";
export { latinHypercube, type LatinHypercubeOptions } from "./latin-hypercube.js";
export { niederreiter, type NiederreiterOptions } from "./niederreiter.js";
export type { Sequence } from "./sequence.js";
export { sobol, type SobolOptions } from "./sobol.js";
