import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.js";

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  types: [],
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
};
const entries = Object.entries(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter(([, { node }]) => node)
  .map(([entry, { node }]) => [entry, { types: node.import.types }]);

/** Writes a type by its structure, so that the snapshot shows every field and survives the renaming of an internal type. */
function typeWriter(checker, publicNames) {
  const isOurs = (symbol) =>
    symbol?.declarations?.some((node) => /dist\/types|valibot/.test(node.getSourceFile().fileName));

  function signature(call, trail) {
    const parameters = call.parameters.map((parameter) => {
      const optional = parameter.valueDeclaration?.questionToken ? "?" : "";
      return `${parameter.name}${optional}: ${write(checker.getTypeOfSymbol(parameter), trail)}`;
    });
    return `(${parameters.join(", ")}) => ${write(call.getReturnType(), trail)}`;
  }

  function members(type, trail) {
    const fields = type
      .getProperties()
      .filter(({ name }) => !name.startsWith("__@"))
      .map((field) => {
        const optional = field.flags & ts.SymbolFlags.Optional ? "?" : "";
        return `${field.name}${optional}: ${write(checker.getTypeOfSymbol(field), trail)}`;
      });
    const indexes = checker.getIndexInfosOfType(type).map((index) => `[key]: ${write(index.type, trail)}`);
    return [...type.getCallSignatures().map((call) => signature(call, trail)), ...indexes, ...fields.sort()];
  }

  function write(type, trail) {
    if (trail.length > 0 && publicNames.has(type)) return publicNames.get(type);
    if (trail.includes(type)) return "itself";
    const inner = [...trail, type];
    if (type.isUnion())
      return type.types
        .map((each) => write(each, inner))
        .sort()
        .join(" | ");
    const args = type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
    if (checker.isTupleType(type)) return `[${args.map((each) => write(each, inner)).join(", ")}]`;
    const structural =
      type.isIntersection() ||
      (type.flags & ts.TypeFlags.Object && (isOurs(type.symbol) || type.symbol?.name === "__type"));
    if (structural) return `{ ${members(type, inner).join("; ")} }`;
    return args.length > 0 ? `${type.symbol.name}<${write(args[0], inner)}>` : checker.typeToString(type);
  }
  return (type) => write(type, []);
}

function publicTypes() {
  const program = ts.createProgram(
    entries.map(([, { types }]) => types),
    OPTIONS,
  );
  const checker = program.getTypeChecker();
  const exported = entries.flatMap(([entry, { types }]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(resolve(types)))).map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const isType = symbol.flags & ts.SymbolFlags.Type;
      const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
      return {
        line: `wasmonte${entry.slice(1)} ${isType ? "type" : "value"} ${alias.name}`,
        name: alias.name,
        isType,
        type,
      };
    }),
  );
  const write = typeWriter(
    checker,
    new Map(exported.filter(({ isType }) => isType).map(({ type, name }) => [type, name])),
  );
  return exported.map(({ line, type }) => `${line} = ${write(type)}`).sort();
}

async function commandFlags() {
  const commands = [...(await runCli(["--help"])).stdout.matchAll(/^ {2}([a-z]+) {2,}/gm)].map(([, name]) => name);
  expect(commands).toContain("price");
  const helps = await Promise.all(commands.map((command) => runCli([command, "--help"])));
  return helps
    .map(
      ({ stdout }, i) =>
        `command ${commands[i]} ${stdout
          .match(/(?<=^ +)--[a-z\d-]+/gm)
          .sort()
          .join(" ")}`,
    )
    .sort();
}

// `vitest -u` records an addition. Anything that a line loses is a break.
test("the public API is the one that was promised", async () => {
  await expect(`${[...publicTypes(), ...(await commandFlags())].join("\n")}\n`).toMatchFileSnapshot(
    "../fixtures/api.txt",
  );
});

test("a wrong field is a compile error", () => {
  const file = join(scratchFolder(), "program.ts");
  writeFileSync(
    file,
    `import { distribution, estimate, gamma, price } from ${JSON.stringify(resolve("dist/types/index.js"))};
    const model = { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 } as const;
    const product = { type: "asian", right: "call", strike: 100, maturity: 1, fixings: 12 } as const;
    const value: number = (await price({ model, product, greeks: ["delta"] })).value;
    const level: number = distribution({ type: "gamma", shape: 2 }).cdf(value);
    await estimate({ inputs: { x: gamma({ shape: level }) }, value: ({ x }) => x });
    // @ts-expect-error
    price({ model: { ...model, vol: 0.2 }, product });
    // @ts-expect-error
    price({ model, product: { type: "european", right: "call", strike: 100, maturity: 1, fixings: 12 } });
    // @ts-expect-error
    price({ model, product, sampling: "sobel" });
    // @ts-expect-error
    gamma({ shape: 2, rate: 1 });`,
  );
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([file], OPTIONS));
  expect(diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
