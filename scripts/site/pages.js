// TypeDoc renders the manual's Markdown as well as the API reference, so the two share one menu and one look.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { Application, Converter, DefaultTheme, JSX, LogLevel, ReflectionKind } from "typedoc";
import { expandSchemaTypes } from "./schema-types.js";

const FRONT_PAGE = "docs/README.md";

/** The front page is the table of contents: each heading, with the pages that start the rows of its table. */
function readContents() {
  const sections = readFileSync(FRONT_PAGE, "utf8").split(/^#+ /m);
  return sections
    .map((section) => ({
      heading: section.split("\n")[0],
      pages: [...section.matchAll(/^\| \[(.+?)\]\((.+?)\)/gm)].map(([, title, path]) => ({
        title,
        path: resolve("docs", path),
      })),
    }))
    .filter(({ pages }) => pages.length > 0);
}

/** The package's entries, as `{ name: "wasmonte/book", path: "src/book.ts" }`. */
function readEntries() {
  const { name, exports } = JSON.parse(readFileSync("package.json", "utf8"));
  return Object.keys(exports)
    .filter((entry) => exports[entry].node)
    .map((entry) => ({ name: name + entry.slice(1), path: resolve(`src/${entry === "." ? "index" : entry}.ts`) }));
}

function themeFor(contents) {
  return class extends DefaultTheme {
    buildNavigation(project) {
      const items = super.buildNavigation(project);
      const modules = items.filter(({ kind }) => kind === ReflectionKind.Module);
      const groups = contents.map(({ heading, pages }) => ({
        text: heading,
        children: pages.map(({ title }) => items.find(({ text }) => text === title)),
      }));
      return [...groups, { text: "API reference", children: modules }];
    }
  };
}

/** TypeDoc leaves a heading's `code` out of its anchor and of the page's outline. As text between tags, it is kept. */
function keepCodeInHeadings(parser) {
  parser.core.ruler.push("code-in-headings", ({ tokens, Token }) => {
    const token = (type, content) => Object.assign(new Token(type, "", 0), { content });
    const asText = ({ content }) => [
      token("html_inline", "<code>"),
      token("text", content),
      token("html_inline", "</code>"),
    ];
    for (const title of tokens.filter((_, i) => tokens[i - 1]?.type === "heading_open")) {
      title.children = title.children.flatMap((child) => (child.type === "code_inline" ? asText(child) : child));
    }
  });
}

/** Replaces `folder` with the pages of the manual and of the API reference. It throws on a link that TypeDoc cannot resolve. */
export async function writePages(folder) {
  const contents = readContents();
  const pages = contents.flatMap(({ pages }) => pages);
  const entries = readEntries();
  const app = await Application.bootstrap({
    name: "wasmonte",
    entryPoints: entries.map(({ path }) => path.replaceAll("\\", "/")),
    tsconfig: "tsconfig.types.json",
    skipErrorChecking: true,
    readme: FRONT_PAGE,
    projectDocuments: pages.map(({ path }) => path.replaceAll("\\", "/")),
    excludeInternal: true,
    excludeExternals: true,
    disableSources: true,
    // A user names few of the types inside an option or a result, so not all are exported.
    validation: { notExported: false },
    theme: "manual",
    headings: { readme: false, document: false },
    navigation: { includeFolders: false },
    visibilityFilters: {},
    highlightLanguages: ["js", "ts", "json", "sh", "html", "csv", "python", "c"],
    customCss: "scripts/site/style.css",
    customJs: "scripts/site/search-box.js",
    hideGenerator: true,
    markdownItLoader: keepCodeInHeadings,
    // Reading the types warns of each field that an options type gets from its schema twice.
    logLevel: "Error",
  });

  expandSchemaTypes(app.converter);
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const reflection of [...project.documents, ...project.children]) {
      const path = resolve(project.files.getReflectionPath(reflection));
      reflection.name =
        pages.find((page) => page.path === path)?.title ?? entries.find((entry) => entry.path === path).name;
    }
  });
  app.renderer.defineTheme("manual", themeFor(contents));
  app.renderer.hooks.on("head.begin", (page) => [
    JSX.createElement("link", { rel: "icon", href: "data:," }),
    JSX.createElement("link", { rel: "stylesheet", href: page.relativeURL("pagefind/pagefind-ui.css") }),
    JSX.createElement("script", { defer: true, src: page.relativeURL("pagefind/pagefind-ui.js") }),
  ]);
  app.renderer.hooks.on("sidebar.begin", (page) =>
    JSX.createElement("a", { class: "playground", href: page.relativeURL("playground/index.html") }, "Playground"),
  );

  const project = await app.convert();
  app.logger.resetWarnings();
  app.logger.level = LogLevel.Warn;
  if (project) {
    app.validate(project);
    await app.generateDocs(project, folder);
  }
  if (app.logger.hasErrors() || app.logger.hasWarnings()) throw new Error("TypeDoc found the faults above.");
}
