import { join } from 'node:path';
import { REPOSITORY, temporaryFolder } from '../support/command';

// The built package, since its cluster starts job processes from dist/.
const { local } = jest.requireActual('../../dist');

const example = (...path: string[]) => join(REPOSITORY, 'examples', ...path);

let client;
beforeAll(async () => void (client = await local({ workers: 3 })));
afterAll(() => client.close());

/** The result, and for each superstep what ran and what was sent. */
async function traced(request) {
  const job = await client.run({ ...request, trace: true });
  const supersteps = [];
  for await (const event of job.events()) {
    if (event.type !== 'trace' && event.type !== 'superstep') continue;
    const seen = (supersteps[event.superstep] ??= { vprog: [], edges: [], sent: [], active: undefined });
    if (event.type === 'superstep') seen.active = event.activeMessages;
    for (const step of event.steps ?? []) {
      if (step.kind === 'vprog') seen.vprog.push(step);
      if (step.kind === 'edge') seen.edges.push(`${step.src}→${step.dst}`);
      if (step.kind === 'send') seen.sent.push(`${step.message} to ${step.vertex}`);
    }
  }
  const values = Object.fromEntries((await job.collect()).map(({ id, value }) => [id, value]));
  return { values, supersteps, report: await job.report() };
}

const ranOn = (steps) =>
  steps
    .map(({ vertex }) => vertex)
    .sort()
    .join(' ');

describe.each([1, 2, 3])('with %i worker processes', (workers) => {
  test('shortest paths', async () => {
    const { values, supersteps, report } = await traced({
      jobFile: example('shortest-paths', 'job.ts'),
      edges: example('shortest-paths', 'edges.txt'),
      params: { source: 5 },
      workers,
    });
    expect(values).toEqual({ 1: 15, 2: 12, 3: 8, 4: 14, 5: 0, 6: 3 });
    expect(
      supersteps.map(({ vprog, edges, sent, active }) => [
        ranOn(vprog),
        edges.sort().join(' '),
        sent.sort(),
        active,
      ]),
    ).toEqual([
      ['1 2 3 4 5 6', '2→1 2→4 2→5 3→2 3→6 4→1 5→3 5→6', ['3 to 6', '8 to 3'], 2],
      ['3 6', '3→2 3→6', ['12 to 2'], 1],
      ['2', '2→1 2→4 2→5', ['14 to 4', '19 to 1'], 2],
      ['1 4', '4→1', ['15 to 1'], 1],
      ['1', '', [], 0],
    ]);
    expect(report).toMatchObject({ vertices: 6, edges: 8, workers, stoppedBy: 'converged' });
  });

  test('maximum value', async () => {
    const { values, supersteps } = await traced({
      jobFile: example('maximum-value', 'job.ts'),
      edges: example('maximum-value', 'edges.txt'),
      vertices: example('maximum-value', 'vertices.csv'),
      workers,
    });
    expect(values).toEqual({ 1: 6, 2: 6, 3: 6, 4: 6 });
    const raised = supersteps.map(({ vprog }) =>
      ranOn(vprog.filter(({ before, after }) => JSON.parse(after).value > JSON.parse(before).value)),
    );
    expect(raised).toEqual(['', '1 4', '3', '']);
    expect(ranOn(supersteps[3].vprog)).toBe('2 4');
  });

  test('two-hop neighbours, on a path and a triangle', async () => {
    const edges = [
      [1, 2],
      [2, 3],
      [3, 4],
      [5, 6],
      [6, 7],
      [7, 5],
    ];
    const { values, supersteps, report } = await traced({
      jobFile: example('two-hop', 'job.ts'),
      edges,
      workers,
    });
    expect(values).toEqual({ 1: [3], 2: [4], 3: [1], 4: [2] });
    const ofVertex2 = supersteps.map(({ vprog }) =>
      JSON.parse(vprog.find(({ vertex }) => vertex === '2').after),
    );
    expect(ofVertex2).toEqual([{ 2: 2 }, { 1: 1, 2: 2, 3: 1 }, { 1: 1, 2: 2, 3: 1, 4: 0 }]);
    expect(report.stoppedBy).toBe('maxIterations');
  });

  test('the four directions', async () => {
    const folder = temporaryFolder({
      'job.js': `module.exports = (graph) =>
        Promise.all(['out', 'both', 'in', 'either'].map(async (activeDirection) => {
          const rows = await graph.mapVertices(() => 0).pregel({
            initialMsg: 0, maxIterations: 3, activeDirection,
            vprog: (id, sum, message) => sum + message, sendMsg: (edge) => edge.sendToDst(1), mergeMsg: (a, b) => a + b,
          }).vertices.collect();
          return rows.map(([, sum]) => sum);
        }));`,
    });
    const job = await client.run({
      jobFile: join(folder, 'job.js'),
      edges: [
        [1, 2],
        [2, 3],
        [3, 4],
      ],
      workers,
    });
    expect(await job.collect()).toEqual([
      {
        value: [
          [0, 1, 2, 3],
          [0, 1, 2, 3],
          [0, 3, 3, 3],
          [0, 3, 3, 3],
        ],
      },
    ]);
    const active = (await job.report()).supersteps.map(({ activeMessages }) => activeMessages);
    expect(active).toEqual([3, 2, 1, 0, 3, 2, 1, 0, 3, 3, 3, 0, 3, 3, 3, 0]);
  });
});
