import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** npm runs scripts from here. */
export const REPOSITORY = process.cwd();
export const CACHE = resolve(process.env.SUPERSTEP_BENCH_CACHE || '.cache/bench');

export function benchFile(path: string): string {
  return join(REPOSITORY, 'bench', path);
}

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** The path of a cached file or folder. `make` writes a draft, so an interrupted run leaves nothing half made. */
export function cached(name: string, make: (draft: string) => void): string {
  const path = join(CACHE, name);
  if (existsSync(path)) return path;
  say(`making ${name}`);
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.draft`;
  try {
    make(draft);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return path;
}

/** Part of a cached name that changes when its sources do. */
export function digestOf(sources: string[]): string {
  const hash = createHash('sha256');
  for (const source of sources) hash.update(readFileSync(source));
  return hash.digest('hex').slice(0, 12);
}

let scratch: string | undefined;

/** A path in a folder that goes when this process exits. */
export function scratchFile(name: string): string {
  if (!scratch) {
    mkdirSync(CACHE, { recursive: true });
    const folder = (scratch = mkdtempSync(join(CACHE, 'scratch-')));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  }
  return join(scratch, name);
}
