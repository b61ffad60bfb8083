export { JOB_KINDS } from "./kinds.js";
