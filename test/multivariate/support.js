export const correlations = (c12, c13, c23) => [
  [1, c12, c13],
  [c12, 1, c23],
  [c13, c23, 1],
];

/** Values that lie `length` at a time, as a list of lists. */
export const rowsOf = (values, length) =>
  Array.from({ length: values.length / length }, (_, i) => Array.from(values.subarray(i * length, (i + 1) * length)));

export const sum = (values) => values.reduce((total, x) => total + x, 0);

/** The inner product of each pair of rows. */
export const gram = (rows) => rows.map((row) => rows.map((other) => sum(row.map((x, k) => x * other[k]))));
