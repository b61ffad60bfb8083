// `wasmonte/joe-kuo`: an entry of its own, so that only those who need the whole table load it.
import type { SobolDirections } from "./sequences/directions.js";
import { ALL_DIRECTIONS } from "./sequences/tables/joe-kuo.js";

/** Joe and Kuo's (2008) direction numbers for 21,201 dimensions, to pass as `directions`. */
export const joeKuo: SobolDirections = ALL_DIRECTIONS;
