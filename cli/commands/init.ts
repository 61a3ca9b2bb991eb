import { constants, copyFileSync, existsSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../shared/errors';
import { describeFileError } from '../../shared/files/local-path';
import { PACKAGE_ROOT } from '../../shared/installation';
import { say } from '../terminal/standard-error';

const STARTER = join(PACKAGE_ROOT, 'cli', 'starter');
const INSTALLED = join('node_modules', 'superstep');

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a small job, a sample graph and a test to start from')
    .argument('[folder]', 'where to write them', '.')
    .action((folder: string) => {
      try {
        init(folder);
      } catch (error) {
        const { syscall, path, dest = path } = error as NodeJS.ErrnoException & { dest?: string };
        if (!syscall) throw error;
        throw new UsageError(`cannot write ${dest}: ${describeFileError(error)}`);
      }
    });
}

function init(folder: string): void {
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new UsageError(`${folder} is a file; give \`init\` a folder`);
  }
  const names = readdirSync(STARTER);
  const taken = names.find((name) => existsSync(join(folder, name)));
  if (taken) throw new UsageError(`${join(folder, taken)} exists already; give \`init\` another folder`);

  mkdirSync(folder, { recursive: true });
  for (const name of names) copyFileSync(join(STARTER, name), join(folder, name), constants.COPYFILE_EXCL);
  say(`Wrote ${names.join(', ')}.`);

  // Running the job needs no node_modules, but the test and an editor's types do.
  if (!isInstalledFor(resolve(folder))) {
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    symlinkSync(PACKAGE_ROOT, join(folder, INSTALLED), 'junction');
    say(`Linked ${INSTALLED} to this installation.`);
  }
  say(`Next${folder === '.' ? '' : `, in ${folder}`}:`);
  say('  superstep run job.ts --edges edges.csv --param source=home');
  say('  node --test job.test.mjs');
}

function isInstalledFor(folder: string): boolean {
  return (
    existsSync(join(folder, INSTALLED)) || (dirname(folder) !== folder && isInstalledFor(dirname(folder)))
  );
}
