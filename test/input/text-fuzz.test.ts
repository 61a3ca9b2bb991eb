// Set SUPERSTEP_FUZZ_RUNS and SUPERSTEP_FUZZ_SEED for a longer or another search.
import fc from 'fast-check';
import { openEdgeFile, openVertexFile } from '../../input/detect';
import { idAt } from '../../input/first-edges';
import type { EdgeFile } from '../../input/graph-file';
import { inMemory, plainFile } from '../../input/input-file';
import { readOptions } from '../../input/options';
import { ColumnTypes } from '../../input/table/column-types';
import { inputSpec, type Options } from './read-graph';

const SETTINGS = {
  numRuns: Number(process.env.SUPERSTEP_FUZZ_RUNS ?? 300),
  seed: Number(process.env.SUPERSTEP_FUZZ_SEED ?? 1),
};

/** The rows that the text gives in some slices, and how many were skipped; or the message that refuses it. */
async function outcomeOf(text: string, given: Options, slices: number, asVertices = false) {
  const rows: unknown[][] = [];
  const summary = { warnings: [], skippedRows: 0 };
  const sink = {
    edges(count, src, dst, attrs) {
      for (let i = 0; i < count; i++) rows.push([idAt(src, i), idAt(dst, i), attrs?.[i]]);
    },
    vertices(count, ids, records) {
      for (let i = 0; asVertices && i < count; i++) rows.push([idAt(ids, i), records?.[i]]);
    },
    advance() {},
  };
  try {
    const options = await readOptions(inputSpec(given), 1);
    const file = plainFile({ ...inMemory('g', Buffer.from(text)), chunkBytes: slices === 1 ? 1 << 20 : 7 });
    const layout = await (asVertices
      ? openVertexFile(file, options, { sampleIds: new Set(['a', '1']) } as EdgeFile)
      : openEdgeFile(file, options));
    const reading = { sink, summary, types: new ColumnTypes(), ...options, needsWeights: false };
    await layout?.surveyTypes?.(reading.types);
    for (let i = 0; i < slices; i++) await layout?.read({ from: i / slices, to: (i + 1) / slices }, reading);
    return { rows, skipped: summary.skippedRows };
  } catch (error) {
    if (!['input', 'usage'].includes(error.kind)) throw error;
    return error.message as string;
  }
}

const PIECES = [
  ...[
    'a',
    'b',
    'Zoë',
    '1',
    '2',
    '30',
    '0.5',
    '-1',
    '1e+05',
    'NA',
    'Total',
    'src',
    'dst',
    'weight',
    'id',
    '2024-01-02',
  ],
  ...[',', ',', ',', ' ', ' ', '\t', ';', '|', ':', '=', '\n', '\n', '\n', '\r\n', '\r'],
  ...[
    '"',
    '"',
    '\\"',
    "'",
    '#',
    '%',
    '(',
    ')',
    '[',
    ']',
    '{',
    '}',
    '->',
    '--',
    '```',
    '\ufeff',
    '\u00a0',
    'sep=:\n',
  ],
];
const noise = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(''));
const row = fc.constantFrom(
  'a,b\n',
  '1,2\n',
  '2,30,0.5\n',
  '1 2\n',
  '"a","b\nb"\n',
  'src,dst,weight\n',
  '(1,2)\n',
  '1: 2 3\n',
  '{"src":1,"dst":2}\n',
);
const damaged = fc
  .tuple(row, row, fc.array(fc.oneof({ arbitrary: fc.nat(3), weight: 3 }, noise), { maxLength: 10 }))
  .map(([usual, other, parts]) =>
    parts.map((part) => (typeof part === 'string' ? part : part ? usual : other)).join(''),
  );
const options = fc.record(
  {
    skipBadRows: fc.boolean(),
    edgeRecord: fc.boolean(),
    header: fc.boolean(),
    format: fc.constantFrom('csv', 'adjacency', 'jsonl'),
    weight: fc.constantFrom('none', '3', 'weight'),
  },
  { requiredKeys: [] },
);

test('damaged text is read or refused with a message, and alike however it is shared out', () =>
  fc.assert(
    fc.asyncProperty(
      damaged,
      fc.oneof(fc.constant({}), options),
      fc.boolean(),
      async (text, given, asVertices) => {
        expect(await outcomeOf(text, given, 3, asVertices)).toEqual(
          await outcomeOf(text, given, 1, asVertices),
        );
      },
    ),
    SETTINGS,
  ));

const id = fc
  .array(fc.constantFrom('a', 'B', 'é', '7', ' ', ',', ';', '"', '\n', '(', ')', '#', ':', '='), {
    maxLength: 4,
  })
  .map((letters) => `v${letters.join('')}w`);
const edgeOrBadRow = fc.oneof(
  { arbitrary: fc.tuple(id, id, fc.integer({ min: -9, max: 99 })), weight: 4 },
  fc.constantFrom('x,,1', 'NA,y,1', 'x,y,z', 'x,y,1,2', 'x', '"x"y,z,1'),
);

test('--skip-bad-rows keeps every good row, and counts every bad one', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(edgeOrBadRow, { maxLength: 8 }),
      fc.integer({ min: 1, max: 4 }),
      async (some, slices) => {
        const rows = [...Array(9).fill(['p', 'q', 1]), ...some];
        const quoted = (cell) => (/[,"\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
        const lines = rows.map((one) => (typeof one === 'string' ? one : one.map(quoted).join(',')));
        const good = rows.filter((one) => typeof one !== 'string');
        expect(
          await outcomeOf(`src,dst,weight\n${lines.join('\n')}\n`, { skipBadRows: true }, slices),
        ).toEqual({
          rows: good,
          skipped: rows.length - good.length,
        });
      },
    ),
    SETTINGS,
  ));
