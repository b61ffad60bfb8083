// A compiler transform. It exports two tables of the standard library, so that the SIMD power reads the same numbers as
// the scalar one, and the module holds them once.
import { CommonFlags } from "assemblyscript";

const TABLES = ["EXP_DATA_TAB", "POW_LOG_DATA_TAB"];

export default class ExportTables {
  afterParse(parser) {
    const { statements } = parser.sources.find(({ internalPath }) => internalPath === "~lib/util/math");
    for (const declaration of statements.flatMap(({ declarations = [] }) => declarations)) {
      if (TABLES.includes(declaration.name.text)) declaration.flags |= CommonFlags.Export;
    }
  }
}
