import { join, resolve } from 'node:path';
import { superstep } from '../support/command';

export function dataFile(...parts: string[]): string {
  const folder = process.env.SUPERSTEP_TEST_DATA;
  if (!folder) throw new Error('Set SUPERSTEP_TEST_DATA to the folder that holds graphalytics/ and real/');
  return join(resolve(folder), ...parts);
}

/** A file is still read and computed in several shares, at a quarter of the cost of starting two workers. */
const ONE_PROCESS = ['--workers', '1', '--threads', '1', '--partitions', '4'];

/** Runs an algorithm through the command, and gives each vertex's value by id. */
export async function runCommand(algorithm: string, input: string[], params = {}, spread = ONE_PROCESS) {
  const { status, stdout, stderr } = await superstep([
    ...['run', algorithm, ...input, ...spread, '--format', 'jsonl'],
    ...Object.entries(params).flatMap(([name, value]) => ['--param', `${name}=${value}`]),
  ]);
  if (status !== 0) throw new Error(stderr);
  const rows = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return Object.fromEntries(rows.map(({ id, value }) => [id, value === 'Infinity' ? Infinity : value]));
}
