export { normal, type NormalOptions } from "./normal.js";
