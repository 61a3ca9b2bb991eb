import fc from 'fast-check';
import { IdInterner } from '../../../../worker/engine/load/id-interner';
import { asId } from '../../../../worker/storage/vertices';
import { load } from './load-files';

const [COMPOSED, DECOMPOSED] = ['Zo\u00eb', 'Zoe\u0308'];
const loadRows = (rows: string, options = {}) => load({ g: `src,dst\n${rows}\n` }, options);

describe('the spellings of one id', () => {
  test.each([
    ['1,2.0\n2,3.0\n3,4.0', ['1', '2', '3', '4.0']],
    ['99999,1e+05\n100000,100001', [100000, 100001, 99999]],
    ['1.0E7,2.00\n2.0,1e7', ['1e7', '2.0']],
    ['-5,x\n-5.0,y', ['-5', 'x', 'y']],
    [
      '9007199254740993.0,9007199254740992\n9007199254740993,1',
      ['1', '9007199254740992', '9007199254740993'],
    ],
    [`Ann,${DECOMPOSED}\n${COMPOSED},Bob`, ['Ann', 'Bob', COMPOSED]],
  ])('are one vertex in %j', async (rows, ids) => {
    const graph = await loadRows(rows);
    expect(graph.ids).toEqual(ids);
    expect(graph.warnings).toContainEqual(
      expect.stringMatching(/spelled in more than one way.*--id-type string/),
    );
  });

  test.each([
    ['codes with leading zeros', '007,7\n07.0,7', ['007', '07.0', '7']],
    ['hexadecimal ids', '12e3,12000\nab,12e3', ['12000', '12e3', 'ab']],
    ['an id with one spelling', `${DECOMPOSED},2.0`, ['2.0', DECOMPOSED]],
  ])('leave %s as written', async (_, rows, ids) => {
    const graph = await loadRows(rows);
    expect(graph.ids).toEqual(ids);
    expect(ids.map((id) => asId(id, graph.index))).toEqual(ids);
  });

  test('join a vertex file to the edges', async () => {
    const { records } = await load({
      g: `src,dst\n2,${COMPOSED}\n`,
      v: `id,age\n2.0,30\n${DECOMPOSED},40\n`,
    });
    expect(records).toMatchObject({ 2: { age: 30 }, [COMPOSED]: { age: 40 } });
  });

  test('all find the vertex', async () => {
    const found = async (rows: string, ...written: unknown[]) => {
      const { index } = await loadRows(rows);
      return written.map((id) => asId(id, index));
    };
    expect(await found('1,4.0\n1,2', 4, '4', '4.00', '2.0')).toEqual(['4.0', '4.0', '4.0', '2']);
    expect(await found('1000,1e3', '1e3', '1e+03', 1000)).toEqual([1000, 1000, 1000]);
    expect(await found(`a,${DECOMPOSED}`, COMPOSED, DECOMPOSED)).toEqual([DECOMPOSED, DECOMPOSED]);
    expect(await found(`a,${COMPOSED}`, DECOMPOSED)).toEqual([COMPOSED]);
  });

  test('stay apart with --id-type string', async () => {
    const { ids, index, warnings } = await loadRows(`2,2.0\n${COMPOSED},${DECOMPOSED}\na,A`, {
      idType: 'string',
    });
    expect(ids).toEqual(['2', '2.0', 'A', DECOMPOSED, COMPOSED, 'a']);
    expect(asId('2.0', index)).toBe('2.0');
    expect(warnings.join()).not.toMatch(/spelled|differ/);
  });
});

test('ids that a spreadsheet has rounded get a warning', async () => {
  const { warnings } = await loadRows('1.23457E+15,2');
  expect(warnings).toContainEqual(
    expect.stringContaining('1.23457E+15 look as if a spreadsheet has rounded'),
  );
});

describe('similar ids', () => {
  test.each([
    ['Bob,bob\nANN,Ann', 4, '"ANN" and "Ann" differ only in letter case'],
    ['Émile,émile', 2, '"Émile" and "émile" differ only in letter case'],
    ['x,12\n１２,y', 4, '"12" and "１２" differ only in character width'],
    ['ｶﾞｽ,ガス', 2, '"ガス" and "ｶﾞｽ" differ only in character width'],
    ['b,b\u200b', 2, 'differ only in spaces or characters that do not show'],
    ['1.1,1.10', 2, '"1.1" and "1.10" differ only in their final zeros'],
  ])('stay apart in %j, with one warning', async (rows, count, example) => {
    const { ids, warnings } = await loadRows(rows);
    expect(ids).toHaveLength(count);
    expect(warnings).toEqual([expect.stringContaining(example)]);
  });

  test('are not found among distinct names', async () => {
    expect((await loadRows('Ann,Bob\nanne,Ｃy')).warnings).toEqual([]);
  });
});

test.each([
  ['1,2\n2,3\n-1,-1', 1],
  ['0,-1\n1,0\n2,0', 1],
  ['-2,-1\n-1,0', 0],
  ['0,1\n1,2', 0],
])('a lone negative id -1 in %j gets %i warning', async (rows, count) => {
  expect((await loadRows(rows)).warnings).toEqual(
    Array(count).fill(expect.stringContaining('only negative id')),
  );
});

test('ids are numbered in the order they are met, whether they come as numbers or as text', () => {
  const number = fc.oneof(fc.nat(5000), fc.nat(300_000), fc.maxSafeInteger());
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom('a', 'b', 'é'), minLength: 1 }),
    fc.nat(5000).map(String),
  );
  const batches = fc.array(
    fc.oneof(...[number, text].map((id) => fc.array<unknown>(id, { size: 'large' }))),
    {
      size: 'medium',
    },
  );
  fc.assert(
    fc.property(batches, (all) => {
      const interner = new IdInterner();
      const seen = new Map<string, number>();
      for (const ids of [...all, ...all]) {
        let end = 0;
        const ends = Uint32Array.from(ids, (id) => (end += Buffer.byteLength(String(id))));
        const texts = {
          bytes: Buffer.from(ids.join('')),
          starts: ends.map((_, i) => ends[i - 1] ?? 0),
          ends,
        };
        const indices = new Uint32Array(ids.length);
        interner.intern(typeof ids[0] === 'number' ? Float64Array.from(ids as number[]) : texts, indices);
        for (const id of ids) if (!seen.has(String(id))) seen.set(String(id), seen.size);
        expect(indices.join()).toBe(ids.map((id) => seen.get(String(id))).join());
      }
      expect(Array.from(interner.ids(), String).join()).toBe([...seen.keys()].join());
    }),
    { seed: 1, numRuns: 6 },
  );
});
