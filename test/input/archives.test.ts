import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { plainFile, inMemory } from '../../input/input-file';
import { uncompressed } from '../../input/packing/unpack';
import { sheetOf, tarOf, xlsxOf, zipOf } from '../support/archives';
import { temporaryFolder } from '../support/command';
import { LABELLED, PACKED } from './format-samples';
import { openIn, readAll, readEdges, readFiles } from './read-graph';

const CSV = 'src,dst\n1,2\n2,3\n';
const EDGES = [
  ['1', '2'],
  ['2', '3'],
];
const OTHER = 'src,dst\n8,9\n';

describe.each(Object.entries(PACKED))('%s', (name, packed) => {
  test('is read, also where two files were joined', async () => {
    expect(await readEdges(packed, {}, 3)).toMatchObject({
      edges: EDGES,
      description: expect.stringContaining(name),
    });
    expect((await readEdges(Buffer.concat([packed, packed]))).edges).toEqual([...EDGES, ...EDGES]);
  });

  test('is refused when cut or changed', async () => {
    await expect(readEdges(packed.subarray(0, -3))).rejects.toThrow(`g is a truncated ${name} file`);
    const changed = Buffer.from(packed);
    changed[packed.length >> 1] ^= 1;
    await expect(readEdges(changed)).rejects.toThrow(`g is a damaged ${name} file`);
  });

  test('is read inside other packing', async () => {
    expect(
      (await readEdges(gzipSync(tarOf({ 'a.zip': zipOf({ 'b.csv.x': packed }) })), {}, 2)).edges,
    ).toEqual(EDGES);
  });
});

test('an xz file can be read while another is open', async () => {
  const long = Buffer.concat(Array(2).fill(PACKED.xz));
  const { decodeXz } = await import('../../input/packing/xz.js');
  const open = decodeXz(plainFile(inMemory('a', long)).chunks());
  await open.next();
  expect((await uncompressed(plainFile(inMemory('b', long)))).head.toString()).toBe(CSV + CSV);
  await open.return(undefined);
});

describe.each([
  ['zip', zipOf],
  ['tar', tarOf],
])('a %s archive', (_, pack) => {
  test.each([
    { 'data/README.md': 'Read me', 'data/LICENSE': 'Free', 'data/g.csv': CSV, '__MACOSX/data/._g.csv': '\0' },
    { 'net/meta.net': 'name: x', 'net/out.net': CSV, 'net/README.net': 'x', 'net/ent.net.name': 'a\nb' },
    { 'g.e': CSV, 'g.txt': 'About this graph', 'g.properties': 'a=b', 'g-BFS': '1 0\n' },
    { 'out/part-00001.csv': 'src,dst\n2,3\n', 'out/part-00000.csv': 'src,dst\n1,2\n', 'out/_SUCCESS': '' },
  ])('gives the data among its files: %#', async (files) => {
    expect((await readEdges(pack(files), {}, 3)).edges).toEqual(EDGES);
  });

  test('may hold any format', async () => {
    const parquet = parquetWriteBuffer({
      columnData: [
        { name: 'src', data: [1n, 2n] },
        { name: 'dst', data: [2n, 3n] },
      ],
    });
    expect((await readEdges(pack({ a: new Uint8Array(parquet) }), {}, 2)).edges).toEqual(EDGES);
    expect((await readEdges(pack({ a: LABELLED.gexf }), {}, 2)).edges).toHaveLength(2);
  });

  test('asks where several files could be meant, and takes the answer', async () => {
    const archive = pack({ 'd/other.csv': OTHER, 'd/my links.csv': CSV });
    await expect(readEdges(archive)).rejects.toThrow("--member 'd/my links.csv'");
    for (const member of ['d/my links.csv', 'my links.csv', 'my*']) {
      expect((await readEdges(archive, { member })).edges).toEqual(EDGES);
    }
    expect((await readEdges(archive, { member: 'd' })).edges).toHaveLength(3);
    await expect(readEdges(archive, { member: 'x' })).rejects.toThrow(
      '--member x: g holds only "d/my links.csv"',
    );
  });

  test('does not take data for documentation', async () => {
    await expect(readEdges(pack({ 'citation.csv': CSV, 'authors.csv': OTHER }))).rejects.toThrow('say which');
  });

  test('gives edges to --edges and nodes to --vertices', async () => {
    const g = pack({ 'nodes.csv': 'id,age\n7,31\n', 'edges.csv': CSV });
    expect((await readEdges(g)).warnings).toEqual([expect.stringContaining('"nodes.csv" is not read')]);
    expect(await readFiles({ g }, { edges: ['g'], vertices: ['g'] })).toMatchObject({
      edges: EDGES,
      vertices: [['7', { age: 31 }]],
      warnings: [],
    });
  });

  test('never has its names used as paths', async () => {
    const folder = temporaryFolder({ 'inner/g': pack({ '../escaped.csv': CSV }) });
    expect((await readAll(await openIn(folder, { edges: ['inner/g'] }))).edges).toEqual(EDGES);
    expect(readdirSync(folder, { recursive: true })).toEqual(['inner', 'inner/g']);
  });

  test('is refused when cut', async () => {
    const archive = pack({ a: CSV.repeat(99) });
    await expect(readEdges(archive.subarray(0, archive.length >> 1))).rejects.toThrow(/truncated|damaged/);
  });
});

describe('packing that cannot be trusted is refused', () => {
  const changed = zipOf({ a: CSV }, { method: 0 });
  changed[changed.indexOf('2,3')]++;
  // A frame of 1,000 blocks that each repeat a line break 131,072 times.
  const endless = Buffer.from(`28b52ffd0038${'0200100a'.repeat(1000)}`, 'hex');

  test.each([
    ['a wrong checksum', changed, 'g/a is a damaged zip file'],
    ['encryption', zipOf({ a: `${CSV}....` }, { flags: 1 }), 'g/a is encrypted'],
    ['another method', zipOf({ a: CSV }, { method: 9 }), 'packed with Deflate64'],
    ['layer upon layer', [...Array(9)].reduce((bytes) => gzipSync(bytes), CSV), 'more than 4 times over'],
    ['a huge window', Buffer.from('28b52ffd00a8010000', 'hex'), 'limit of 128 MiB'],
    ['no data', zipOf({}), 'an archive without data files'],
  ])('%s', async (_, content, message) => {
    await expect(readEdges(content)).rejects.toMatchObject({
      kind: 'input',
      message: expect.stringContaining(message),
    });
  });

  test('content without end, soon after the limit', async () => {
    const { file } = await uncompressed(plainFile(inMemory('g', endless)));
    let length = 0;
    const drain = async () => {
      for await (const chunk of file.chunks()) length += chunk.length;
    };
    await expect(drain()).rejects.toThrow('g unpacks to more than 250 times its size');
    expect(length).toBeLessThanOrEqual(64 << 20);
  });

  test('many parts that are each below the limit', async () => {
    const part = gzipSync(CSV + '\n'.repeat(1 << 20));
    const parts = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`part-${i}.gz`, part]));
    await expect(readEdges(zipOf(parts))).rejects.toThrow('more than 250 times its size');
  });

  test('--member on a file that has none', async () => {
    await expect(readEdges(CSV, { member: 'a' })).rejects.toThrow('--member does not apply to g');
  });
});

describe('a workbook', () => {
  const edges = sheetOf(['src', 'dst'], [1, 2], [2, 3]);

  test('has shared and rich text, dates, formulas, a title and empty rows and columns', async () => {
    const sheet =
      '<row r="2"><c r="B2" t="inlineStr"><is><t>My survey</t></is></c></row>' +
      `<row r="4">${['B', 'C', 'D'].map((column, i) => `<c r="${column}4" t="s"><v>${i}</v></c>`).join('')}</row>` +
      '<row r="5"><c r="B5" t="s"><v>3</v></c><c r="C5" s="1"><v>43832</v></c><c r="D5"><f>1+0.234</f><v>1.234</v></c></row>' +
      '<row r="6"><c r="B6" t="str"><v>#tag</v></c><c r="C6"><v>1.5E+11</v></c><c r="D6"><v>2</v></c></row>';
    const strings = [
      '<t>from</t>',
      '<t>to</t>',
      '<t>cost</t>',
      '<r><t>A, </t></r><r><t>_x0042_</t></r><rPh><t>x</t></rPh>',
    ];
    expect((await readEdges(xlsxOf({ Empty: '', Data: sheet }, strings), {}, 2)).edges).toEqual([
      ['A, B', '2020-01-02', 1.234],
      ['#tag', '150000000000', 2],
    ]);
  });

  test('gives each row the text of a cell that is merged downwards', async () => {
    const rows = sheetOf(['Roads'], ['from', 'to'], ['a', 'b'], ['', 'c'], ['', 'd'], ['b', 'c']);
    const merges = '<mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="A3:A5"/></mergeCells>';
    const book = xlsxOf({ Data: `${rows}</sheetData>${merges}<sheetData>` });
    expect((await readEdges(book)).edges.join(' ')).toBe('a,b a,c a,d b,c');
  });

  test('asks which sheet is meant, also from within an archive', async () => {
    const book = xlsxOf({ May: edges, June: sheetOf(['src', 'dst'], [8, 9]) });
    await expect(readEdges(book)).rejects.toThrow('--member NAME');
    expect((await readEdges(book, { member: 'May' })).edges).toEqual(EDGES);
    const archive = zipOf({ 'a.xlsx': book, 'b.csv': OTHER });
    await expect(readEdges(archive, { member: 'a.xlsx' })).rejects.toThrow('--member a.xlsx/NAME');
    expect((await readEdges(archive, { member: 'a.xlsx/May' })).edges).toEqual(EDGES);
  });

  test('gives its sheets of edges and of nodes by their names', async () => {
    const g = xlsxOf({ Nodes: sheetOf(['id', 'age'], [7, 31]), Edges: edges });
    expect(await readFiles({ g }, { edges: ['g'], vertices: ['g'] })).toMatchObject({
      edges: EDGES,
      vertices: [['7', { age: 31 }]],
    });
  });

  test.each([
    ['<row><c><f>A2</f><v/></c></row>', 'row 1: a formula has no saved result'],
    ['<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>', 'limit of 50 million cells'],
  ])('is refused for %s', async (sheet, message) => {
    await expect(readEdges(xlsxOf({ a: sheet }))).rejects.toThrow(message);
  });
});
