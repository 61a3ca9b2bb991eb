// Bundles the status page with its libraries, so that the package needs none of them at run time.
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildSync } = require('esbuild');

const outdir = join(__dirname, '../../dist/master/http/page');

const { metafile } = buildSync({
  entryPoints: ['main.ts', 'index.html', 'icon.svg'].map((name) => join(__dirname, 'page', name)),
  outdir,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  target: ['chrome120', 'firefox120', 'safari17'],
  metafile: true,
});

// Their licences ask that the notices travel with every copy.
const libraries = new Set(
  Object.keys(metafile.inputs).map((file) => /.*node_modules\/[^/]+/.exec(file)?.[0]),
);
const notices = [...libraries]
  .filter(Boolean)
  .map((folder) => `${folder.split('/').pop()}\n\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}`);
writeFileSync(join(outdir, 'LICENSES.txt'), notices.join('\n\n'));
