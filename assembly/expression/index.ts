export { expressionBlock } from "./block";
export { applyOperation } from "./operations";
export { expressionAt, expressionAtPoint, expressionResult, runExpression } from "./program";
