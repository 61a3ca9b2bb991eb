const { availableParallelism } = require('node:os');

/** Suites that take minutes or need more than Node and Redis. Each has an npm script of its own. */
const SEPARATE_SUITES = [
  'browser',
  'compatibility',
  'containers',
  'docs',
  'faults',
  'interop',
  'kubernetes',
  'networkx',
  'package',
  'public-data',
  'soak',
];

const SUITES_THAT_DOWNLOAD = ['containers', 'interop', 'kubernetes', 'networkx', 'package'];

const HOT_GLOBALS = [
  ...['Array', 'ArrayBuffer', 'Math', 'Number', 'Object', 'String'],
  ...['Float64Array', 'Int32Array', 'Uint8Array', 'Uint32Array'],
];

const compile = [
  '<rootDir>/test/support/transform.js',
  { tsconfig: { module: 'commonjs', isolatedModules: true, allowJs: true }, diagnostics: false },
];

// `jest` runs the main suite, and `jest test/faults` a separate one.
const isAskedFor = (suite) => process.argv.some((argument) => argument.includes(`test/${suite}`));

// Each process would spend 50 ms on these certificates, and most suites reach only loopback.
if (!SUITES_THAT_DOWNLOAD.some(isAskedFor)) delete process.env.NODE_EXTRA_CA_CERTS;

module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: SEPARATE_SUITES.filter((suite) => !isAskedFor(suite)).map(
    (suite) => `<rootDir>/test/${suite}/`,
  ),
  // These packages are ES modules only, which jest cannot require as they are.
  transform: { '\\.ts$': compile, 'node_modules/(hyparquet|hysnappy|@uwdata)[^/]*/.+\\.js$': compile },
  transformIgnorePatterns: ['node_modules/(?!hyparquet|hysnappy|@uwdata)'],
  // Node wants `import('./x.js')` for what is x.ts here.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
  // In jest's sandbox each use of a global costs as much as a hundred steps of a loop. These become local names.
  sandboxInjectedGlobals: HOT_GLOBALS,
  testSequencer: '<rootDir>/test/support/sequencer.js',
  testTimeout: 60_000,
  // Jest would leave one core free, which on two cores means one file at a time.
  maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
};
