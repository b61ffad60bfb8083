// The alias method of Walker (1977): a column at random, then the column's own index or its alias.
import { setDouble } from "../../kernel/memory";
import { nextWord, Stream } from "../../random/stream";

/** @shared */
@unmanaged
class AliasColumn {
  /** The probability of the column's own index. */
  share: f64;
  alias: i32;
}

const COLUMN_BYTES: usize = 16;
const TWO_TO_MINUS_53: f64 = 1.1102230246251565e-16;

/** `count` indices, as doubles. A word, unlike some generators' uniforms, has bits enough for both choices. */
export function fillAlias(stream: usize, columns: usize, size: i32, out: usize, count: i32): void {
  const scale = f64(size) * TWO_TO_MINUS_53;
  for (let i = 0; i < count; i++) {
    const position = f64(i64(nextWord(changetype<Stream>(stream)) >> 11)) * scale;
    const index = i32(position);
    const column = changetype<AliasColumn>(columns + usize(index) * COLUMN_BYTES);
    // A mask, since a branch here would be a coin toss.
    const takesOwn = -i32(position - f64(index) < column.share);
    setDouble(out, i, f64(column.alias ^ ((column.alias ^ index) & takesOwn)));
  }
}
