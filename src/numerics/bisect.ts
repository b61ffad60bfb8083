/** Two neighbouring doubles between `fails` and `holds`, in either order, at which `test` fails and holds. */
export function bisect(fails: number, holds: number, test: (x: number) => boolean): [fails: number, holds: number] {
  for (let middle = fails / 2 + holds / 2; middle !== fails && middle !== holds; middle = fails / 2 + holds / 2) {
    if (test(middle)) holds = middle;
    else fails = middle;
  }
  return [fails, holds];
}
