export type { SampleResult } from "./sample-job.js";
export { sample, type SampleChunks, sampleChunks, type SampleChunksOptions, type SampleOptions } from "./sample.js";
