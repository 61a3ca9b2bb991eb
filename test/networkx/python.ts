import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from '../support/command';

export const PYTHON = join(REPOSITORY, '.cache', 'networkx', 'bin', 'python');

/** What networkx or igraph gives. */
export function expected(algorithm: string, graph, params = {}) {
  const input = JSON.stringify({ algorithm, params, ...graph });
  const output = execFileSync(PYTHON, [join(__dirname, 'expected.py')], { input, maxBuffer: 2 ** 28 });
  return JSON.parse(output.toString(), (_key, value) => (value === 'Infinity' ? Infinity : value));
}
