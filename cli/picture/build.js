// Bundles the drawing code with its libraries, so that the package needs none of them at run time.
const { renameSync } = require('node:fs');
const { join } = require('node:path');
const { buildSync } = require('esbuild');
const { writeNotices } = require('../../shared/precompiled/notices');

const outdir = join(__dirname, '../../dist/cli/picture');
const common = { outdir, bundle: true, metafile: true };

const draw = buildSync({ ...common, entryPoints: [join(__dirname, 'draw.ts')], platform: 'node' });
const page = buildSync({
  ...common,
  entryPoints: ['page.ts', 'page.css'].map((name) => join(__dirname, 'page', name)),
  minify: true,
  target: ['chrome120', 'firefox120', 'safari17'],
});

writeNotices(page.metafile, outdir);
// Each page carries the notices of its own libraries.
renameSync(join(outdir, 'LICENSES.txt'), join(outdir, 'page-LICENSES.txt'));
writeNotices({ inputs: { ...draw.metafile.inputs, ...page.metafile.inputs } }, outdir);
