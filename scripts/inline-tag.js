// A compiler transform. ESLint and Prettier cannot parse AssemblyScript's `@inline` decorator on a function, so the
// kernels write it as the last word of the function's doc comment, and this turns it into the decorator.
import { Node, NodeKind } from "assemblyscript";

const TAG_BEFORE = /@inline\s*\*\/\s*(export\s+)?$/;
const LOOK_BACK = 40;

export default class InlineTag {
  afterParse(parser) {
    for (const source of parser.sources) {
      for (const statement of source.statements) {
        if (statement.kind !== NodeKind.FunctionDeclaration) continue;
        const { range } = statement;
        if (!TAG_BEFORE.test(source.text.slice(Math.max(0, range.start - LOOK_BACK), range.start))) continue;
        statement.decorators = [Node.createDecorator(Node.createIdentifierExpression("inline", range), null, range)];
      }
    }
  }
}
