/** The arguments that price a saved copy of `examples/desk`. */
export function deskCommand(folder) {
  const files = ["market.json", "fixings.csv", "scripts.json"].flatMap((file) => [
    `--${file.split(".")[0]}`,
    `${folder}/${file}`,
  ]);
  return [
    "price",
    `${folder}/trades.csv`,
    ...files,
    "--paths",
    "2048",
    "--seed",
    "1",
    "--workers",
    "0",
    "--format",
    "json",
  ];
}
