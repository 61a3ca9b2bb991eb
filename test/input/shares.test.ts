import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import type { GraphInput } from '../../input/graph-input';
import { FastRows } from '../../input/table/fast-rows';
import { temporaryFolder } from '../support/command';
import { openIn, readAll, readEdges, readFiles } from './read-graph';

const seed = 20_260_612;
const textOf = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 6 });
const lineBreak = fc.constantFrom('\n', '\r\n', '\r');
const quoted = (id: string) => `"${id.replaceAll('"', '""')}"`;

afterEach(() => jest.restoreAllMocks());

test('any split of a file gives the rows that were written, once and in order', async () => {
  const id = fc.oneof(
    fc.nat().map(String),
    textOf('a', 'é', '黛', '😀', ' ', ',', ';', '"', '\n', '\r\n', '#', '|'),
  );
  const files = fc.record({
    edges: fc.array(
      fc.tuple(
        id,
        id,
        fc.integer().map((n) => n / 8),
      ),
      { minLength: 1, maxLength: 30 },
    ),
    delimiter: fc.constantFrom(',', ';', '\t', '|', ' '),
    lineBreak,
    encoding: fc.constantFrom('utf8', 'utf8', 'utf16le', 'gb18030'),
    gzip: fc.boolean(),
    shares: fc.integer({ min: 2, max: 12 }),
  });
  await fc.assert(
    fc.asyncProperty(files, async ({ edges, delimiter, lineBreak, encoding, gzip, shares }) => {
      const spell = (field: unknown) =>
        /^[-.\da-zé黛😀]+$/u.test(String(field)) ? field : quoted(String(field));
      const text = [['src', 'dst', 'weight'], ...edges]
        .map((row) => row.map(spell).join(delimiter))
        .join(lineBreak);
      const bytes = iconv.encode(text, encoding);
      const graph = await readEdges(gzip ? gzipSync(bytes) : bytes, { encoding }, shares);
      expect(graph.edges).toEqual(edges);
      expect(graph.bytes).toBe(graph.totalBytes);
    }),
    { seed, numRuns: 120 },
  );
});

// These are large enough that a share looks only at the bytes near its cut, instead of reading from the start.
describe.each([
  ['fields full of lines that look like rows', (i: number) => `${i}\n${'7,8\n'.repeat(2500)}`],
  ['fields whose quotes read as well the other way round', (i: number) => `\n${`${i},1\n`.repeat(1500)}`],
  ['fields with quoted rows inside', (i: number) => `${i}${'\n"黛",""'.repeat(900)}`],
  [
    'one long field among plain rows',
    (i: number) => (i === 170 ? '1,2\n'.repeat(250_000) : `${i}`.padEnd(9000, 'é')),
  ],
])('a large file of %s', (_, idOf) => {
  test('is cut only between rows', async () => {
    const ids = Array.from({ length: 330 }, (_, i) => idOf(i));
    const rows = ids.map((id, i) => `${i},${id.includes('\n') ? quoted(id) : id}\n`);
    const input = await openIn(temporaryFolder({ g: `src,dst\n${rows.join('')}` }), { edges: ['g'] });
    const { edges, edgesByShare } = await readAll(input, 7);
    expect(edges.filter(([src, dst], i) => src !== String(i) || dst !== ids[i])).toHaveLength(0);
    expect(edges).toHaveLength(ids.length);
    expect(Math.max(...edgesByShare)).toBeLessThan(ids.length / 3);
  });
});

test('a gzip file is shared too', async () => {
  const { edgesByShare } = await readEdges(gzipSync('10 20\n'.repeat(4000)), {}, 4);
  expect(edgesByShare).toEqual([1000, 1000, 1000, 1000]);
});

test('the fast path and the general path agree on every row, good or bad', async () => {
  const digits = (minLength: number, maxLength: number) =>
    fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength });
  const integer = fc.oneof(fc.nat().map(String), fc.integer().map(String), digits(1, 3), digits(14, 19));
  const decimal = fc.oneof(
    fc.double({ noNaN: true }).map(String),
    fc.tuple(digits(1, 3), digits(12, 17)).map((parts) => parts.join('.')),
    fc.tuple(fc.integer(), fc.nat(9)).map(([n, places]) => (n / 1000).toFixed(places)),
    fc.constantFrom('', '.5', '5.', '-', '-0', '1e', '1E+2', '0,5', '1,250', '1.250', '0x10', '"2"', 'NA'),
  );
  const odd = textOf(
    '0',
    '7',
    '-',
    '.',
    'e',
    'src',
    ' ',
    '\t',
    '\u00a0',
    '\u3000',
    '黛',
    '"',
    '#',
    '%',
    '\\',
    ',',
  );
  const mostly = (usual: fc.Arbitrary<string>) =>
    fc.oneof(
      { arbitrary: usual, weight: 20 },
      odd,
      usual.map(quoted),
      usual.map((text) => ` ${text} `),
    );
  const files = fc.record({
    rows: fc.array(fc.tuple(mostly(integer), mostly(integer), mostly(decimal), mostly(integer)), {
      minLength: 1,
      maxLength: 4,
    }),
    order: fc.constantFrom([0, 1], [0, 1, 2], [0, 1, 2, 3], [0, 1, 3], [3, 2, 1, 0]),
    first: fc.constantFrom(['1', '2', '0.5', '4'], ['a', 'b', '"0,5"', '4']),
    delimiter: fc.constantFrom(',', ';', '\t', ' '),
    lineBreak,
  });
  const folder = temporaryFolder();
  const outcome = (input: Promise<GraphInput>) =>
    input
      .then(readAll)
      .then(({ edges, warnings, missingWeight }) => ({ edges, warnings, missingWeight }), String);
  const fast = FastRows.prototype.read;
  let fastBytes = 0;
  await fc.assert(
    fc.asyncProperty(files, async ({ rows, order, first, delimiter, lineBreak }) => {
      const lines = [['src', 'dst', 'weight', 'time'], first, ...rows].map((row) =>
        order.map((i) => row[i]).join(delimiter),
      );
      writeFileSync(join(folder, 'g'), lines.join(lineBreak));
      const input = openIn(folder, { edges: ['g'], header: true });
      const spy = jest.spyOn(FastRows.prototype, 'read').mockImplementation((_, start) => start);
      const general = await outcome(input);
      spy.mockImplementation(function (this: FastRows, bytes, start) {
        const end = fast.call(this, bytes, start);
        fastBytes += end - start;
        return end;
      });
      expect(await outcome(input)).toEqual(general);
    }),
    { seed, numRuns: 400 },
  );
  expect(fastBytes).toBeGreaterThan(4000);
});

describe('part files', () => {
  const spark = {
    'out/_SUCCESS': '',
    'out/.part-00000.csv.crc': 'crc\0\0\x02',
    'out/_temporary/part-00009.csv': 'dst,src\nx,y\n',
    'out/part-00000.csv': '',
    'out/part-00001.csv': 'dst,src,weight\n2,1,0.5\n',
    'out/part-00002.csv': 'dst,src,weight\n',
    'out/part-00003.csv.gz': gzipSync('dst,src,weight\n3,2,\n'),
    'out/year=2020/part-00000.csv': 'src,dst,weight\n3,4,2\n',
  };
  const edges = [
    ['1', '2', 0.5],
    ['2', '3', NaN],
    ['3', '4', 2],
  ];

  test.each([1, 2, 9])('of a folder are read in %i shares, each with its own header', async (shares) => {
    expect(await readFiles(spark, { edges: ['out'] }, shares)).toMatchObject({
      edges,
      missingWeight: expect.stringContaining('out/part-00003.csv.gz, line 2'),
    });
  });

  test('are found by a glob', async () => {
    expect((await readFiles(spark, { edges: ['o*/*.{csv,gz}'] })).edges).toEqual(edges.slice(0, 2));
  });

  test('without a header of their own are read as the first is', async () => {
    const files = { 'x/aa': 'to,from\nb,a\n', 'x/ab': 'person,name\n' };
    expect((await readFiles(files, { edges: ['x'] })).edges).toEqual([
      ['a', 'b'],
      ['name', 'person'],
    ]);
  });

  test('must agree on whether there are weights', async () => {
    await expect(readFiles({ a: '1 2\n', b: '2 3 4\n' }, { edges: ['a', 'b'] })).rejects.toThrow(
      'b is weighted, unlike',
    );
  });

  test('of vertices share their column types', async () => {
    const files = { g: '1 2', 'v/1': 'id,area\n1,212\n', 'v/2': 'id,area\n2,020\n' };
    expect((await readFiles(files, { edges: ['g'], vertices: ['v'] }, 2)).vertices[0][1]).toEqual({
      id: 1,
      area: '212',
    });
  });
});
