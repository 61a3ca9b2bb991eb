import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { CACHE, REPOSITORY } from '../setup/cache';

/** A goal, what was measured against it, and whether that meets it. */
export interface Target {
  what: string;
  goal: string;
  measured: string;
  met: boolean;
}

/** A part of the benchmark that runs alone. Tables and targets are derived from its saved data. */
export interface Section<Data> {
  name: string;
  method: string;
  run(): Promise<Data>;
  /** The first row is the header. */
  table(data: Data): string[][];
  targets(data: Data): Target[];
}

export interface Saved<Data> {
  version: 1;
  recordedAt: string;
  commit: string;
  hardware: string;
  seconds: number;
  method: string;
  data: Data;
}

/** A smoke run shows that the benchmark works, on graphs too small for its figures to mean anything. */
export const SMOKE = process.argv.includes('--smoke');

const git = (...words: string[]): string => execFileSync('git', words, { encoding: 'utf8' }).trim();
const hasChangedCode = git('status', '--porcelain', '--', ':!bench/results', ':!docs', ':!*README.md') !== '';

/** What is being measured. It is read at the start, since commits made during a run are not in the build. */
export const COMMIT = git('rev-parse', '--short', 'HEAD') + (hasChangedCode ? ' with changes' : '');

export function sized<T>(full: T, smoke: T): T {
  return SMOKE ? smoke : full;
}

/** Where a file of the repository is written. A smoke run writes to the cache instead. */
export function outputFile(path: string): string {
  const file = join(SMOKE ? join(CACHE, 'smoke') : REPOSITORY, path);
  mkdirSync(dirname(file), { recursive: true });
  return file;
}

export function save<Data>({ name, method }: Section<Data>, data: Data, seconds: number): void {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const saved: Saved<Data> = {
    version: 1,
    recordedAt: new Date().toISOString(),
    commit: COMMIT,
    hardware: `${availableParallelism()} cores (${cpus()[0].model.trim()}), ${memory}, Node ${process.versions.node}`,
    seconds: Math.round(seconds),
    method,
    data,
  };
  const rounded = (_key: string, value: unknown) => (typeof value === 'number' ? +value.toFixed(3) : value);
  writeFileSync(outputFile(`bench/results/${name}.json`), JSON.stringify(saved, rounded, 2));
}

export function saved<Data>({ name }: Section<Data>): Saved<Data> | undefined {
  const file = outputFile(`bench/results/${name}.json`);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}
