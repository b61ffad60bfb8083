// Runs in each page. TypeDoc's own search gives names alone, so its dialog gets Pagefind's, which shows sections and excerpts.
const box = document.createElement("div");
document.getElementById("tsd-search").replaceChildren(box);
new globalThis.PagefindUI({
  element: box,
  showImages: false,
  showSubResults: true,
  // "VaR" should come before "variable", and a page of the manual before a three-line type.
  ranking: { termSimilarity: 10, pageLength: 0 },
});
