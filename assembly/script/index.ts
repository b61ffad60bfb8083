export * from "./lanes";
export { keyStreams, streamAt } from "./places";
export { sweepBack, trackMatrix, trackRow } from "./reverse";
export { runScript } from "./run";
