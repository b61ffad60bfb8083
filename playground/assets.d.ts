// The bundler loads the example files as their text.
declare module "*.csv" {
  const text: string;
  export default text;
}

declare module "*.wm" {
  const text: string;
  export default text;
}
