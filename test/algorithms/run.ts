import { local } from '../../dist';

/** One cluster of the built product for all the tests of a file. */
export function useCluster(options = {}) {
  let client;
  beforeAll(async () => (client = await local({ workers: 2, ...options })));
  afterAll(() => client.close());

  const start = (request) => client.run(request);
  /** The value of each vertex, by id. */
  const run = async (algorithm: string, graph, params = {}) =>
    valuesOf(await start({ algorithm, params, ...graph }));
  return { start, run };
}

export async function valuesOf(job): Promise<Record<string, never>> {
  return Object.fromEntries((await job.collect()).map(({ id, value }) => [id, value]));
}

export function mapValues(record, map) {
  return Object.fromEntries(Object.entries(record).map(([id, value]) => [id, map(value, id)]));
}

/** The same vertices, each within a relative `tolerance` of its expected number. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
  const isClose = (found, wanted) =>
    found === wanted || (Number.isFinite(wanted) && Math.abs(found - wanted) <= tolerance * Math.abs(wanted));
  const wrong = Object.keys(expected).filter((id) => !isClose(actual[id], expected[id]));
  expect(wrong.slice(0, 5).map((id) => ({ id, actual: actual[id], expected: expected[id] }))).toEqual([]);
}

/** How many vertices have each value. */
export function tally(values): Map<unknown, number> {
  const counts = new Map();
  for (const value of Object.values(values)) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}
