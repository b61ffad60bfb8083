const { price, replicate, WasmonteError } = require("wasmonte");
const { readBook } = require("wasmonte/book");

async function main(job) {
  const refusal = await Promise.resolve(5)
    .then(readBook)
    .catch((error) => error);
  const { replications } = await replicate(
    { module: "data:text/javascript,export default () => 1", replications: 2 },
    { workers: 0 },
  );
  return [(await price(job, { workers: 1 })).value, refusal instanceof WasmonteError, replications];
}

main(JSON.parse(process.argv[2])).then((results) => console.log(JSON.stringify(results)));
