export { sample, type SampleChunks, sampleChunks, type SampleOptions, type SampleResult } from "./sample.js";
export { price, priceBook, type PriceBookJob, type PriceJob, type Trade } from "./price.js";
