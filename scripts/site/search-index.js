import { close, createIndex } from "pagefind";

function checked(response) {
  if (response.errors.length > 0) throw new Error(`Pagefind failed: ${response.errors.join("\n")}`);
  return response;
}

/** Writes Pagefind's full-text index of the site's pages, and its scripts, into `folder`/pagefind. */
export async function writeSearchIndex(folder) {
  try {
    const { index } = checked(
      await createIndex({ rootSelector: ".col-content", excludeSelectors: [".tsd-breadcrumb", ".tsd-index-panel"] }),
    );
    // The pages left out only list names.
    const glob = "{documents,classes,functions,interfaces,types,variables}/*.html";
    checked(await index.addDirectory({ path: folder, glob }));
    checked(await index.writeFiles({ outputPath: `${folder}/pagefind` }));
  } finally {
    await close();
  }
}
