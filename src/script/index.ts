// The script engine, as its hosts see it. Draws are in `./draws.js`, so that a host without them stays light.
export { outputName, presenceName, recordCountName } from "./emit.js";
export { liveNames } from "./liveness.js";
export { parseScript, type ScriptDialect, type StatementReader, template } from "./parse.js";
export { type CompiledScript, compileScript, type RowMatrix, type ScriptBindings, type ScriptScope } from "./script.js";
export { allStatements, errorAt, namesReadBy, type Statement } from "./syntax.js";
