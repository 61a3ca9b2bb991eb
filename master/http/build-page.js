// Bundles the status page with its libraries, so that the package needs none of them at run time.
const { join } = require('node:path');
const { buildSync } = require('esbuild');
const { writeNotices } = require('../../shared/precompiled/notices');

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

writeNotices(metafile, outdir);
