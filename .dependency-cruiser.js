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

/** The layers of worker/, from the top down. */
const LAYERS = ['daemon', 'task', 'operators', 'engine', 'compiler', 'exchange', 'storage'];

const folderRules = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  name: `imports-of-${folder}`,
  from: { path: `^${folder}/` },
  to: {
    path: `^((${Object.keys(MAY_IMPORT).join('|')}|test|bench)/|index\\.ts)`,
    pathNot: `^(${[folder, ...allowed].join('|')})/`,
  },
}));

// A layer may import only itself and those below it, so a new folder must join the list before it can be used.
const layerRules = LAYERS.map((layer, depth) => ({
  name: `imports-of-worker-${layer}`,
  from: { path: `^worker/${layer}/` },
  to: { path: '^worker/', pathNot: `^worker/(${LAYERS.slice(depth).join('|')})/` },
}));

module.exports = {
  forbidden: [...folderRules, ...layerRules].map((rule) => ({ ...rule, severity: 'error' })),
  options: { doNotFollow: { path: 'node_modules' }, exclude: 'client/python', tsPreCompilationDeps: true },
};
