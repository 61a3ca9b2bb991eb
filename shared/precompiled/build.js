// Makes the files that run.ts reads, from the modules that tsc has written. Starting from those, and not from the
// TypeScript, keeps each lazy `require` lazy, and each constant of a module a constant for V8.
const { mkdirSync, rmSync, writeFileSync } = require('node:fs');
const { dirname } = require('node:path');
const { setFlagsFromString } = require('node:v8');
const { build } = require('esbuild');
const { dependencies } = require('../../package.json');
const { PACKAGE_ROOT } = require('../../dist/shared/installation');
const { compile, ENTRY_POINTS, filesOf } = require('../../dist/shared/precompiled/run');
const { writeNotices } = require('./notices');

/** The libraries that every run needs. The others stay in node_modules, and load on first use. */
const TAKEN_IN = ['acorn', 'commander', 'fastest-levenshtein'];

const sourceOf = (name) => require.resolve(name, { paths: [PACKAGE_ROOT] });

async function main() {
  const entries = Object.keys(ENTRY_POINTS);
  const outdir = dirname(filesOf(entries[0]).source);
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  const { metafile } = await build({
    entryPoints: entries.map((entry) => ({ in: sourceOf(ENTRY_POINTS[entry]), out: entry })),
    outdir,
    bundle: true,
    platform: 'node',
    external: Object.keys(dependencies).filter((name) => !TAKEN_IN.includes(name)),
    banner: { js: '(function (module, exports, require, __filename, __dirname) {' },
    footer: { js: '})' },
    // A script that comes from bytecode cannot `import()`, so those become `require`.
    supported: { 'dynamic-import': false },
    metafile: true,
  });
  writeNotices(metafile, outdir);

  for (const entry of entries) {
    const { launcher, bytecode } = filesOf(entry);
    if (entry.startsWith('job-'))
      writeFileSync(launcher, `require('../shared/precompiled/run').runPrecompiled('${entry}');\n`);
    // V8 would compile a function only when it is called. It takes bytecode only under the flags that it was saved with.
    setFlagsFromString('--no-lazy');
    const script = compile(entry);
    setFlagsFromString('--lazy');
    writeFileSync(bytecode, script.createCachedData());
  }
}

void main();
