// The validation cases of LDBC Graphalytics.
import { readFileSync } from 'node:fs';
import { expectClose } from '../algorithms/run';
import { dataFile, runCommand } from './data';

const UNREACHABLE = '9223372036854775807';
const ALGORITHMS = { bfs: 'bfs', sssp: 'sssp', pr: 'pagerank', cdlp: 'cdlp', wcc: 'wcc', lcc: 'lcc' };

const file = (path: string) => dataFile('graphalytics', path);

function edgeList(stem: string, directed: boolean): string[] {
  return [
    '--edges',
    file(`${stem}.e`),
    '--vertices',
    file(`${stem}.v`),
    ...(directed ? [] : ['--undirected']),
  ];
}

function paramsOf(folder: string, { source, pr, cdlp }) {
  return { bfs: { source }, sssp: { source }, pr: { iterations: pr }, cdlp: { iterations: cdlp } }[folder];
}

const cases = Object.keys(ALGORITHMS).flatMap((folder) =>
  [true, false].flatMap((directed) => {
    const own = `${folder}/${directed ? 'dir' : 'undir'}`;
    const example = `example/example-${directed ? 'directed' : 'undirected'}`;
    const adjacency = ['--edges', file(`${own}-input`), '--input-format', 'adjacency'];
    return [
      {
        folder,
        output: `${own}-output`,
        input: folder === 'sssp' ? edgeList(`${own}-input`, directed) : adjacency,
        params: paramsOf(folder, { source: 1, pr: directed ? 14 : 26, cdlp: 5 }),
      },
      {
        folder,
        output: `${example}-${folder.toUpperCase()}`,
        input: edgeList(example, directed),
        params: paramsOf(folder, { source: directed ? 1 : 2, pr: 2, cdlp: 2 }),
      },
    ];
  }),
);

describe.each([1, 3])('with %i workers', (workers) => {
  test.each(cases)('$output is reproduced', async ({ folder, output, input, params }) => {
    const rows = readFileSync(file(output), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.trim().split(' '));
    const expected = Object.fromEntries(
      rows.map(([id, value]) => [id, value === UNREACHABLE ? Infinity : Number(value)]),
    );
    const tolerance = ['bfs', 'cdlp', 'wcc'].includes(folder) ? 0 : 1e-4;
    const spread = ['--workers', String(workers)];
    expectClose(await runCommand(ALGORITHMS[folder], input, params, spread), expected, tolerance);
  });
});
