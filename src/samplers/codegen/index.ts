export { type CodeOptions, generateCode } from "./generate-code.js";
