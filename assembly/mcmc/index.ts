export { appendDataSums } from "./data-sums";
export { gibbsSteps } from "./gibbs";
export { chainLogDensities, independenceSteps, randomWalkSteps } from "./metropolis";
export { resampleSystematic } from "./particle-filter";
export { findPositions } from "./ranks";
export { hitAndRunSteps, sliceSteps } from "./slice";
