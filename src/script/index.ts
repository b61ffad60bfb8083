// The script engine, as its hosts see it. Draws are in `./draws.js`, so that a host without them stays light.
export { differentiateScript } from "./adjoint.js";
export { outputName, presenceName, recordCountName } from "./emit.js";
export { liveNames } from "./liveness.js";
export { parseFormula, parseScript, type StatementReader, template } from "./parse.js";
export { type CompiledScript, compileScript, type RowMatrix, type ScriptBindings, type ScriptScope } from "./script.js";
export { allStatements, errorAt, namesReadBy, readsOnlyExtremes, type SourcePlace, type Statement } from "./syntax.js";
