import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { readEdges, readVertices, type Content } from './read-graph';

type Table = string[][];

const cell = (text: string, delimiter: string) =>
  /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
const joined = (table: Table, delimiter: string, spell = (text: string) => cell(text, delimiter)) =>
  table.map((row) => `${row.map(spell).join(delimiter)}\n`).join('');

const ANY_TEXT: Record<string, (text: string) => Content> = {
  'as it is': (text) => text,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with a BOM': (text) => `\ufeff${text}`,
  'with blank rows': (text) => `\n${text.replaceAll('\n', '\n\n  \n')}`,
  'with comments': (text) =>
    `# it's "made" by hand, "twice\n% more\n${text.replace('\n', '\n# between\n')}# end\n`,
  'with spaces around its rows': (text) => text.replace(/^(.+)$/gm, '  $1 '),
  'with no final newline': (text) => text.trimEnd(),
  'as UTF-16LE': (text) => iconv.encode(text, 'utf16le', { addBOM: true }),
  'as UTF-16BE': (text) => iconv.encode(text, 'utf16be', { addBOM: true }),
  'as UTF-16LE with no BOM': (text) => iconv.encode(text, 'utf16le'),
  'as Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'with gzip': (text) => gzipSync(text),
  'as UTF-16 with gzip': (text) => gzipSync(iconv.encode(text, 'utf16le', { addBOM: true })),
  'as two joined gzip members': (text) =>
    Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
};

const ANY_TABLE: Record<string, (table: Table) => string> = {
  'with tabs': (table) => joined(table, '\t'),
  'with commas': (table) => joined(table, ','),
  'with pipes': (table) => joined(table, '|'),
  'with spaces': (table) => joined(table, ' '),
  'with semicolons': (table) => joined(table, ';'),
  'with decimal commas': (table) => joined(table, ';').replace(/(\d)\.(\d)/g, '$1,$2'),
  'with tabs and decimal commas': (table) => joined(table, '\t').replace(/(\d)\.(\d)/g, '$1,$2'),
  'with every field quoted': (table) => joined(table, ',', (text) => `"${text.replaceAll('"', '""')}"`),
  "with Spark's escapes": (table) =>
    joined(table, ',', (text) => (/[",]/.test(text) ? JSON.stringify(text) : text)),
  'with stray spaces': (table) => joined(table, ',', (text) => ` ${cell(text, ',')}  `),
  "with Excel's sep= line": (table) => `sep=;\r\n${joined(table, ';')}`,
  'with rows of only separators': (table) => `${joined(table, ',')},,\n,,\n`,
  'under a title': (table) => `Quarterly export\n\n${joined(table, ',')}`,
  'under a padded title': (table) => `"Export, final",,\n,,\n${joined(table, ',')}`,
};

const LIST = [
  ['2', '1', '7'],
  ['2', '4', '0.25'],
  ['30', '2', '-4'],
  ['4', '30', '1250.5'],
];
const NAMES = [
  ['source', 'target', 'weight'],
  ['José', 'Smith, Ann', '1.5'],
  ['Smith, Ann', 'Zoë "Z" O’Neil', '2'],
  ['New York', 'José', '0.25'],
];
const PEOPLE = [
  ['id', 'name', 'postcode', 'score'],
  ['1', 'José', '01234', '1.5'],
  ['2', 'Smith, Ann', '90210', '20'],
];

const asEdges = (rows: Table) => rows.map(([src, dst, weight]) => [src, dst, Number(weight)]);
const edgesOf = async (content: Content) =>
  readEdges(content).then(({ edges, warnings }) => ({ edges, warnings }));

describe.each([
  { form: 'an edge list with no header', table: LIST, clean: joined(LIST, ' '), edges: asEdges(LIST) },
  { form: 'a CSV file of names', table: NAMES, clean: joined(NAMES, ','), edges: asEdges(NAMES.slice(1)) },
])('$form gives the same edges', ({ table, clean, edges }) => {
  test.each(Object.keys(ANY_TEXT))('%s', async (way) => {
    expect(await edgesOf(ANY_TEXT[way](clean))).toEqual({ edges, warnings: [] });
  });
  test.each(Object.keys(ANY_TABLE))('%s', async (way) => {
    expect(await edgesOf(ANY_TABLE[way](table))).toEqual({ edges, warnings: [] });
  });
});

describe('JSON Lines gives the same edges', () => {
  const edges = asEdges(NAMES.slice(1));
  const clean = edges.map(([src, dst, weight]) => `${JSON.stringify({ weight, dst, src })}\n`).join('');
  test.each(Object.keys(ANY_TEXT))('%s', async (way) => {
    expect(await edgesOf(ANY_TEXT[way](clean))).toEqual({ edges, warnings: [] });
  });
});

describe('a vertex file gives the same records', () => {
  const vertices = [
    ['1', { id: 1, name: 'José', postcode: '01234', score: 1.5 }],
    ['2', { id: 2, name: 'Smith, Ann', postcode: '90210', score: 20 }],
  ];
  test.each(Object.keys(ANY_TEXT))('%s', async (way) => {
    expect(await readVertices(ANY_TEXT[way](joined(PEOPLE, ',')))).toMatchObject({ vertices, warnings: [] });
  });
  test.each(Object.keys(ANY_TABLE))('%s', async (way) => {
    expect(await readVertices(ANY_TABLE[way](PEOPLE))).toMatchObject({ vertices, warnings: [] });
  });
});
