// The expression language, as the rest of the library sees it. Users meet it only as strings.
export { differentiate } from "./differentiate.js";
export { copyData, dataField, expressionField, namedField, parametersField } from "./fields.js";
export { logOf, withSafeLogs } from "./log-of.js";
export { parseExpression, type Scope } from "./parse.js";
export { printExpression } from "./print.js";
export { type BlockInput, compileExpressions, type Program } from "./program.js";
export { build, simplify } from "./simplify.js";
export { isName } from "./tokens.js";
export { type Expression, freeVariables, number, variable } from "./tree.js";
export { Code, type CodeStep, type Register, type StepName } from "./code.js";
export { Routine } from "./routine.js";
