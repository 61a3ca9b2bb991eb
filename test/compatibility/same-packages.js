// Succeeds if every package in the first lock file is in the second too, in the same place and version.
const { readFileSync } = require('node:fs');

const [needed, present] = process.argv
  .slice(2)
  .map((file) => JSON.parse(readFileSync(file, 'utf8')).packages);
const isPresent = (place) => place === '' || needed[place].version === present[place]?.version;
process.exit(Object.keys(needed).every(isPresent) ? 0 : 1);
