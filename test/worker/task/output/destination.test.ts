import { openDestination } from '../../../../worker/task/output/destination';
import { temporaryFolder } from '../../../support/command';

/** Writes a part for each set, whose column `x` has that type and those values. Returns the warnings. */
async function warningsOf(format: string, ...sets: [type: string, values: number[]][]) {
  const warnings = [];
  const order = { job: 'job', locations: { dataDir: temporaryFolder() } };
  const master = { note: (_kind, text) => warnings.push(text) };
  const destination = await openDestination({ location: 'data://out', format }, undefined, order, master);
  for (const [number, [type, values]] of sets.entries()) {
    const shape = { columns: ['x'], columnTypes: [type], idType: 'number' };
    await destination.write(`${number}`, shape, [[values]], () => {});
  }
  return warnings;
}

test('a type that changes after rows were written gets a warning, in a format that has types', async () => {
  expect(await warningsOf('parquet', ['integer', [1]], ['number', [0.5]])).toEqual([
    expect.stringContaining('"x" is integer in the first part files and number in later ones'),
  ]);
  expect(await warningsOf('parquet', ['number', []], ['integer', [1]], ['integer', [2]])).toEqual([]);
  expect(await warningsOf('csv', ['integer', [1]], ['number', [0.5]])).toEqual([]);
});
