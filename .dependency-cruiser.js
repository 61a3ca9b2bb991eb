/** What each folder may import besides itself. Master and worker never import each other. */
const MAY_IMPORT = {
  shared: [],
  input: ['shared'],
  algorithms: ['shared'],
  master: ['algorithms', 'shared'],
  worker: ['algorithms', 'input', 'shared'],
  client: ['algorithms', 'shared'],
  cli: ['master', 'worker', 'client', 'algorithms', 'shared'],
};

module.exports = {
  forbidden: Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
    name: `imports-of-${folder}`,
    severity: 'error',
    from: { path: `^${folder}/` },
    to: {
      path: `^((${Object.keys(MAY_IMPORT).join('|')}|test|bench)/|index\\.ts)`,
      pathNot: `^(${[folder, ...allowed].join('|')})/`,
    },
  })),
  options: { doNotFollow: { path: 'node_modules' }, exclude: 'client/python', tsPreCompilationDeps: true },
};
