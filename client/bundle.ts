import { readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import type { BuildFailure, Message } from 'esbuild';
import { UsageError } from '../shared/errors';

/** The first line of a bundle. */
const BANNER = '// Superstep job bundle, format 1';

let esbuild: typeof import('esbuild') | undefined;

/**
 * A job file and all it imports as one CommonJS module. `superstep` stays outside: workers supply their own.
 * Paths in the source map are relative to the current folder, as the user would type them.
 */
export async function bundleJob(jobFile: string): Promise<Uint8Array> {
  if (!statSync(jobFile, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`there is no job file ${jobFile}`);
  }
  const source = readFileSync(jobFile);
  if (source.subarray(0, BANNER.length).toString() === BANNER) return source;

  esbuild ??= require('esbuild') as typeof import('esbuild');
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: [resolve(jobFile)],
      absWorkingDir: process.cwd(),
      outfile: join(process.cwd(), 'job.bundle.js'),
      banner: { js: BANNER },
      write: false,
      bundle: true,
      platform: 'node',
      format: 'cjs',
      target: 'node20',
      external: ['superstep'],
      sourcemap: 'inline',
      sourcesContent: false,
      charset: 'utf8',
      logLevel: 'silent',
      // These would be warnings here and puzzling failures on a worker.
      logOverride: { 'import-is-undefined': 'error', 'empty-import-meta': 'error' },
    });
    return outputFiles[0].contents;
  } catch (error) {
    const [first] = (error as BuildFailure).errors ?? [];
    throw first ? new UsageError(explain(first), { cause: error }) : error;
  }
}

/** Ends esbuild's helper process. Only the command may: a program can be using the same one for itself. */
export async function stopBundler(): Promise<void> {
  await esbuild?.stop();
}

function explain({ text, location }: Message): string {
  const prefix = location ? `${location.file}:${location.line}:${location.column + 1}: ` : '';
  return prefix + (withRemedy(text) ?? text);
}

function withRemedy(text: string): string | undefined {
  const missing = /^Could not resolve "(.*)"/.exec(text)?.[1];
  if (missing && !isBuiltin(missing)) {
    if (missing.endsWith('.node')) return nativeAddon(missing);
    if (/^[./]/.test(missing)) return `cannot find the import "${missing}": check its path`;
    const name = missing.split('/', missing.startsWith('@') ? 2 : 1).join('/');
    return `cannot find the import "${missing}": run \`npm install ${name}\` in the job's folder`;
  }
  const addon = /^No loader is configured for "\.node" files: (.*)/.exec(text)?.[1];
  if (addon) return nativeAddon(addon);
  if (text.startsWith('Top-level await')) {
    return 'a job cannot await at the top level: make the job function async and await there';
  }
  if (text.startsWith('"import.meta"')) {
    return 'a job runs on the workers, away from its folder, so it has no import.meta: import data as JSON or pass it as a parameter';
  }
  return undefined;
}

function nativeAddon(path: string): string {
  return `the import "${path}" is a native addon, which cannot be sent to the workers: use a pure JavaScript package`;
}
