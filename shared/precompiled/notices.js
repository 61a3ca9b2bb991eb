const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

/** The licences of the libraries that esbuild has taken in ask that their notices travel with every copy. */
exports.writeNotices = (metafile, outdir) => {
  const folders = Object.keys(metafile.inputs).map(
    (file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0],
  );
  const notices = [...new Set(folders)].filter(Boolean).map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${folder.split('node_modules/').pop()}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  });
  writeFileSync(join(outdir, 'LICENSES.txt'), notices.join('\n\n'));
};
