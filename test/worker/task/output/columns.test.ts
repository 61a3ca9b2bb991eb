import fc from 'fast-check';
import { ColumnLayout } from '../../../../worker/task/output/columns';
import { ColumnSurvey, mergeFindings, TABLE_ROWS, type RowForm } from '../../../../worker/task/output/survey';

const VERTICES: RowForm = { leading: ['id'], values: 'fields' };

/** Each batch stands for a partition. */
function layoutOf(form: RowForm, batches: unknown[][][]): ColumnLayout {
  const surveyed = batches.map((batch) => {
    const survey = new ColumnSurvey(form);
    survey.note(batch);
    return survey.findings;
  });
  return new ColumnLayout(form, mergeFindings(surveyed));
}

async function table(form: RowForm, ...batches: unknown[][][]) {
  const layout = layoutOf(form, batches);
  const rows = [];
  for await (const batch of layout.convert(batches))
    for (let row = 0; row < batch[0].length; row++) rows.push(batch.map((column) => column[row]));
  return [layout.columns.map((name, i) => `${name}:${layout.columnTypes[i]}`).join(' '), ...rows];
}

test("the columns are all partitions' fields in the order of their first rows, typed over all rows", async () => {
  expect(
    await table(
      TABLE_ROWS,
      [[{ n: 1, x: 1, big: 2n }]],
      [[]],
      [[{ x: 0.5, n: -2, ok: true, big: 3 }, null, { name: 'a', list: [1], none: undefined }]],
    ),
  ).toEqual([
    'n:integer x:number big:integer ok:boolean name:string list:json none:number',
    [1, 1, 2n, null, null, null, null],
    [-2, 0.5, 3, true, null, null, null],
    [null, null, null, null, null, null, null],
    [null, null, null, null, 'a', [1], null],
  ]);
});

test('rows that are no records give the column `value`, also beside records', async () => {
  expect(await table(TABLE_ROWS, [[1, 2]])).toEqual(['value:integer', [1], [2]]);
  expect(await table(TABLE_ROWS, [[[1, 'a'], {}]])).toEqual(['value:json', [[1, 'a']], [{}]]);
  expect(await table(TABLE_ROWS)).toEqual(['value:number']);
  expect(await table(TABLE_ROWS, [['x']], [[{ a: 1 }]])).toEqual([
    'value:string a:integer',
    ['x', null],
    [null, 1],
  ]);
});

test("a vertex's own number stays a double, and without the flag its record stays whole", async () => {
  expect(await table(VERTICES, [[7], [1]])).toEqual(['id:id value:number', [7, 1]]);
  expect(await table({ ...VERTICES, values: 'whole' }, [[7], [{ a: 1 }]])).toEqual([
    'id:id value:json',
    [7, { a: 1 }],
  ]);
});

test('a field named as the id column is left out if it repeats the ids, and else renamed', async () => {
  expect(await table(VERTICES, [['7'], [{ id: 7, a: 1 }]], [['x'], [null]])).toEqual([
    'id:id a:integer',
    ['7', 1],
    ['x', null],
  ]);
  expect(await table(VERTICES, [[1], [{ id: 1 }]], [[2], [{ id: 5, value_id: 'v' }]])).toEqual([
    'id:id value_value_id:integer value_id:string',
    [1, 1, null],
    [2, 5, 'v'],
  ]);
  expect(await table(TABLE_ROWS, [[{ id: 0.5 }]])).toEqual(['id:number', [0.5]]);
});

test('any records come out cell for cell, wherever they are cut', async () => {
  const field = fc.constantFrom('a', 'b,"', '', '__proto__', 'constructor', 'value');
  const record = fc.array(fc.tuple(field, fc.oneof(fc.integer(), fc.string())), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.array(record, { minLength: 1 }), fc.nat(5), async (entries, cut) => {
      const records = entries.map((pairs) => Object.fromEntries(pairs));
      const names = [...new Set(entries.flat().map(([name]) => name))];
      const [, ...rows] = await table(TABLE_ROWS, [records.slice(0, cut)], [records.slice(cut)]);
      expect(rows).toEqual(entries.map((pairs) => names.map((name) => new Map(pairs).get(name) ?? null)));
    }),
    { seed: 3, numRuns: 100 },
  );
});

test('records that serve as maps, and a field that comes too late, are refused', () => {
  const sparse = Array.from({ length: 1001 }, (_, i) => ({ [`k${i}`]: 1 }));
  expect(() => layoutOf(TABLE_ROWS, [[sparse.slice(0, 500)], [sparse.slice(500)]])).toThrow(
    'more than 1000 different fields',
  );
  const [before, after] = [{ a: 1 }, { a: 1, b: 2 }].map((value) => layoutOf(VERTICES, [[[1], [value]]]));
  expect(() => after.checkFollows(before)).toThrow('needs the columns id, a, b, but earlier sets');
});
