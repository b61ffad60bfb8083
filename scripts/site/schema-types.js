// Most option types are inferred from their schemas. Left alone, TypeDoc shows `v.InferInput<typeof schema>` and no fields.
import { Converter, ReflectionKind } from "typedoc";
import ts from "typescript";

const isInferred = (name) => /\bInfer(In|Out)put$/.test(name);

/** The `InferInput<…>` nodes below `node`, in order. */
function inferredNodes(node) {
  if (ts.isTypeReferenceNode(node) && isInferred(node.typeName.getText())) return [node];
  return ts.isTypeLiteralNode(node) ? [] : node.getChildren().flatMap(inferredNodes);
}

function expandAlias(context) {
  const alias = context.scope;
  const nodes = inferredNodes(context.getSymbolFromReflection(alias).declarations.find(ts.isTypeAliasDeclaration).type);
  const expand = (type) => {
    if (type.type === "reference" && isInferred(type.name)) {
      return context.converter.convertType(context, context.checker.getTypeFromTypeNode(nodes.shift()));
    }
    for (const key of ["types", "typeArguments"]) type[key] &&= type[key].map(expand);
    for (const key of ["objectType", "elementType"]) type[key] &&= expand(type[key]);
    return type;
  };
  if (alias.type && nodes.length > 0) alias.type = expand(alias.type);
}

/** Makes TypeDoc's converter write out the inferred types in each alias, with their fields' comments. */
export function expandSchemaTypes(converter) {
  // An alias gets its type only after it is announced.
  const contexts = [];
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (reflection.kind === ReflectionKind.TypeAlias) contexts.push(context.withScope(reflection));
  });
  const beforeOtherListeners = 1000;
  converter.on(Converter.EVENT_RESOLVE_BEGIN, () => contexts.forEach(expandAlias), beforeOtherListeners);
}
