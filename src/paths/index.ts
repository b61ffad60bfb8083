export type { ModelSpec } from "./models.js";
