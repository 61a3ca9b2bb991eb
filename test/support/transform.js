// Compiles TypeScript for jest, and gives probes to the functions that may serve as callbacks, as a worker would.

const { join, relative } = require('node:path');
const { buildSync } = require('esbuild');
const tsJest = require('ts-jest').default;

const ROOT = join(__dirname, '../..');
const HAS_CALLBACKS = /^(algorithms|examples|test\/(algorithms|worker))\//;

const [{ text: probesSource }] = buildSync({
  entryPoints: [join(ROOT, 'worker/compiler/source/probes.ts')],
  bundle: true,
  packages: 'external',
  platform: 'node',
  write: false,
}).outputFiles;
const probes = {};
new Function('module', 'require', probesSource)(probes, require);

exports.createTransformer = (options) => {
  const compiler = tsJest.createTransformer(options);
  const version = require('node:crypto').hash('sha1', probesSource + HAS_CALLBACKS);
  return {
    getCacheKey: (...args) => compiler.getCacheKey(...args) + version,
    process(source, path, settings) {
      const { code } = compiler.process(source, path, settings);
      const name = relative(ROOT, path);
      return { code: HAS_CALLBACKS.test(name) ? probes.exports.withProbes(code, name) : code };
    },
  };
};
