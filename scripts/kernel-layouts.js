// A compiler transform that writes down, as TypeScript, every struct, enum and constant whose doc comment ends in
// `@shared`. The offsets are the compiler's own, so the two sides of the boundary cannot drift apart.
import { runInNewContext } from "node:vm";
import { NodeKind } from "assemblyscript";

const TAG_BEFORE = /@shared\s*\*\/\s*(@unmanaged\s+)?(export\s+)?$/;
const LOOK_BACK = 60;
const FIELD_TYPES = { f64: "f64", i32: "i32", u32: "i32", i64: "i64", u64: "i64", usize: "address" };

const textOf = ({ range }) => range.source.text.slice(range.start, range.end);

function isShared({ range }) {
  return TAG_BEFORE.test(range.source.text.slice(Math.max(0, range.start - LOOK_BACK), range.start));
}

function structLayout(program, declaration) {
  const struct = program.resolver.resolveClass(program.getElementByDeclaration(declaration), null);
  const fields = declaration.members.map(({ name }) => {
    const { memoryOffset, type } = struct.members.get(name.text).instance;
    const kind = type.isReference ? "address" : FIELD_TYPES[type.toString()];
    if (!kind) throw new Error(`${declaration.name.text}.${name.text} has a type that cannot be shared.`);
    return { name: name.text, kind, offset: memoryOffset, size: type.byteSize };
  });
  // Rounded up, so that every struct of an array is aligned.
  const alignment = Math.max(...fields.map(({ size }) => size));
  return {
    bytes: Math.ceil(struct.nextMemoryOffset / alignment) * alignment,
    fields: Object.fromEntries(fields.map(({ name, kind, offset }) => [name, [kind, offset]])),
  };
}

function enumValues({ values }) {
  let next = 0;
  return Object.fromEntries(
    values.map(({ name, initializer }) => {
      if (initializer) next = runInNewContext(textOf(initializer));
      return [name.text, next++];
    }),
  );
}

/** The transform. It adds one line of TypeScript to `lines` for each shared declaration. */
export function layoutCollector(lines) {
  return class {
    afterInitialize(program) {
      const shared = {};
      const share = ({ name }, value) => {
        if (name.text in shared) throw new Error(`Two shared declarations are called ${name.text}.`);
        shared[name.text] = value;
        lines.push(
          `export const ${name.text} = ${JSON.stringify(value)}${value instanceof Object ? " as const" : ""};`,
        );
      };
      for (const statement of program.sources.flatMap(({ statements }) => statements).filter(isShared)) {
        if (statement.kind === NodeKind.ClassDeclaration) share(statement, structLayout(program, statement));
        else if (statement.kind === NodeKind.EnumDeclaration) share(statement, enumValues(statement));
        // A shared constant is arithmetic on literals and on shared constants before it.
        else
          for (const each of statement.declarations)
            share(each, runInNewContext(textOf(each.initializer), { ...shared }));
      }
    }
  };
}
