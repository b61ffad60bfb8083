// Finds the built-ins and web APIs that the browser's files use, as paths into MDN's compatibility data.
import { createRequire } from "node:module";
import ts from "typescript";

const require = createRequire(import.meta.url);
const mdn = require("@mdn/browser-compat-data");

/** TypeScript's interfaces that MDN lists under another name. */
const MDN_NAMES = {
  ReadonlyArray: "Array",
  ReadonlyMap: "Map",
  ReadonlySet: "Set",
  IteratorObject: "Iterator",
  CallableFunction: "Function",
  WindowOrWorkerGlobalScope: "Window",
};

const entryAt = (path) =>
  path.split(".").reduce((node, key) => (Object.hasOwn(node ?? {}, key) ? node[key] : undefined), mdn);

/** The places where MDN might list `name`, which a `lib.*.d.ts` declares. */
function candidatePaths(name, { parent }) {
  const variable = ts.isTypeLiteralNode(parent) ? parent.parent : undefined;
  const declared = (variable ?? (ts.isModuleBlock(parent) ? parent.parent : parent)).name?.text;
  const roots = ["javascript.builtins", "api", "webassembly.api"];
  if (declared === undefined || declared === "WebAssembly") {
    return [...roots.map((root) => `${root}.${name}`), `webassembly.api.${name}_static`, `api.Window.${name}`];
  }
  const owner = MDN_NAMES[declared] ?? declared.replace(/Constructor$/, "");
  const owners = /\d+(Clamped)?Array$/.test(owner) ? [owner, "TypedArray"] : [owner];
  const members = variable ? [`${name}_static`] : [name];
  const paths = roots.flatMap((root) => owners.flatMap((one) => members.map((member) => `${root}.${one}.${member}`)));
  return owner === "Window" ? [...paths, `api.${name}`] : paths;
}

/** As `canParse` is in `URL.canParse?.(text)`. */
const isCalledIfPresent = ({ parent, end }) =>
  ts.isPropertyAccessExpression(parent) &&
  parent.end === end &&
  ts.isCallExpression(parent.parent) &&
  parent.parent.expression === parent &&
  parent.parent.questionDotToken !== undefined;

/** The MDN paths of all that these TypeScript files use at run time. The type checker tells `Set.union` from a `union` of ours. */
export function platformFeatures(files, compilerOptions) {
  const program = ts.createProgram(files, compilerOptions);
  const checker = program.getTypeChecker();
  const paths = new Set();
  const visit = (node) => {
    if (ts.isImportDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isPartOfTypeNode(node)) return;
    if (ts.isIdentifier(node) && !isCalledIfPresent(node)) {
      for (const declaration of checker.getSymbolAtLocation(node)?.declarations ?? []) {
        if (!program.isSourceFileDefaultLibrary(declaration.getSourceFile())) continue;
        const path = candidatePaths(node.text, declaration).find(entryAt);
        if (path) paths.add(path);
      }
    }
    ts.forEachChild(node, visit);
  };
  for (const file of files) visit(program.getSourceFile(file));
  return [...paths];
}

/** The first version of a browser with the feature at an MDN path, without a flag or a prefix. Infinity if there is none. */
export function firstVersion(path, browser) {
  const statements = [entryAt(path).__compat.support[browser]].flat();
  const usable = statements.filter(({ flags, prefix, alternative_name }) => !flags && !prefix && !alternative_name);
  return Math.min(...usable.map(({ version_added }) => parseFloat(`${version_added}`.replace("≤", "")) || Infinity));
}
