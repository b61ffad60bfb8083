// Stands in for ts-loader.
module.exports = function stripTypes(source) {
  return require(this.getOptions().esbuild).transformSync(source, { loader: "ts" }).code;
};
