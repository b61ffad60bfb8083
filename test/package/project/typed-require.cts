import wasmonte = require("wasmonte");

export const draw: number = wasmonte.normal.draw(wasmonte.createRng());
