export { calibrate, type CalibrateOptions, type CalibrationResult } from "./calibrate.js";
export type { CalibrationQuote } from "./quotes.js";
