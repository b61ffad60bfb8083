// A two-way table with fixed margins, under independence. As in Patefield (1981), each cell is hypergeometric given
// the cells before it.
import { bytesOf, getDouble, setDouble } from "../../kernel/memory";
import { Stream } from "../../random/stream";
import { nextHypergeometric } from "../distributions/hypergeometric";

export function fillContingencyTables(
  address: usize,
  out: usize,
  count: i32,
  rowSums: usize,
  rows: i32,
  columnSums: usize,
  columns: i32,
  total: f64,
): void {
  const stream = changetype<Stream>(address);
  const rowBytes = bytesOf(columns);
  for (; count > 0; count--, out += rowBytes) {
    // The last row is whatever the others leave in each column.
    const unused = out + usize(rows - 1) * rowBytes;
    memory.copy(unused, columnSums, rowBytes);
    for (let row = 0, unplaced = total; out < unused; row++, out += rowBytes) {
      let wanted = getDouble(rowSums, row);
      let population = unplaced;
      unplaced -= wanted;
      for (let column = 0; column < columns; column++) {
        const available = getDouble(unused, column);
        const cell = nextHypergeometric(stream, population, available, wanted);
        setDouble(out, column, cell);
        setDouble(unused, column, available - cell);
        population -= available;
        wanted -= cell;
      }
    }
  }
}
