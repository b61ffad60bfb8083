export { type Gars, gars, type GarsInfo, type GarsOptions } from "./gars.js";
export { type LikelihoodBounds, likelihoodBounds, type LikelihoodBoundsOptions } from "./likelihood-bounds.js";
export type { GarsTerm } from "./potential.js";
export { type PriorRejection, priorRejection, type PriorRejectionOptions } from "./prior-rejection.js";
