import { readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { JobError } from '../../../shared/errors';
import { openParts } from '../../../shared/results/parts';
import { temporaryFolder } from '../../support/command';

const shape = { columns: ['id', 'value'], columnTypes: ['id', 'number'], idType: 'number' };
const row = (id: number) => [[Float64Array.of(id), Float64Array.of(id * 10)]];
const open = (dataDir: string, job = 'job1', location = 'data://out') =>
  openParts({ location, format: '', noFormulaGuard: false }, { locations: { dataDir }, job });
const partsIn = (dataDir: string) =>
  readdirSync(join(dataDir, 'out')).map((name) =>
    name === '_SUCCESS' ? name : `${name} ${readFileSync(join(dataDir, 'out', name))}`,
  );

test('the folder appears only at the commit, with the named parts of any epoch and no others', async () => {
  const dataDir = temporaryFolder();
  const firstEpoch = await open(dataDir);
  await firstEpoch.write('0-a', shape, row(1));
  await firstEpoch.write('0-stale', shape, row(9));
  const secondEpoch = await open(dataDir);
  await secondEpoch.write('1-empty', shape, []);
  await secondEpoch.write('1-b', shape, row(2));
  expect(readdirSync(dataDir)).not.toContain('out');

  await secondEpoch.commit(['0-a', '1-empty', '1-b']);
  await (await open(dataDir)).commit(['0-a', '1-empty', '1-b']);
  expect(partsIn(dataDir)).toEqual([
    '_SUCCESS',
    'part-00000.csv id,value\n1,10\n',
    'part-00001.csv id,value\n2,20\n',
  ]);
  expect(readdirSync(dataDir)).toEqual(['out']);
});

test('a later job replaces an earlier result, and one that fails leaves it alone', async () => {
  const dataDir = temporaryFolder();
  for (const [job, ids] of [
    ['job1', [1, 2]],
    ['job2', [3]],
  ] as const) {
    const parts = await open(dataDir, job);
    for (const id of ids) await parts.write(`${id}`, shape, row(id));
    await parts.commit(ids.map(String));
  }
  const failing = await open(dataDir, 'job3');
  await failing.write('a', shape, row(4));
  await expect(failing.commit(['a', 'lost'])).rejects.toThrow('cannot write data://out');
  await failing.discard();
  expect(partsIn(dataDir)).toEqual(['_SUCCESS', 'part-00000.csv id,value\n3,30\n']);
  expect(readdirSync(dataDir)).toEqual(['out']);
});

test("an error in the rows stays the job's own", async () => {
  function* rows() {
    yield* row(1);
    throw new JobError('bad value');
  }
  await expect((await open(temporaryFolder())).write('a', shape, rows())).rejects.toMatchObject({
    kind: 'job',
  });
});

test.each([
  ['data://out', 'it holds files that are not an earlier result'],
  ['data://file', 'cannot write data://file: not a directory'],
  ['data://', 'names no folder'],
  ['data://../out', 'leads outside'],
  ['data://away/out', 'leads outside'],
  ['out', 'workers take no plain paths'],
])('%s is refused before any work', async (location, message) => {
  const dataDir = temporaryFolder({ 'out/part-00000.csv': "Spark's", 'out/_SUCCESS': '', file: '' });
  symlinkSync(temporaryFolder(), join(dataDir, 'away'));
  await expect(open(dataDir, 'job1', location)).rejects.toThrow(message);
});
