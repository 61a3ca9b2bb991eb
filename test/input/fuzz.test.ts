// SUPERSTEP_FUZZ_RUNS=100000 makes a long search of this, with a new seed each time.
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import fc from 'fast-check';
import { openEdgeFile } from '../../input/detect';
import { FileSet } from '../../input/file-set';
import { inMemory, plainFile } from '../../input/input-file';
import { readOptions } from '../../input/options';
import { withoutArchives } from '../../input/packing/unpack';
import { SuperstepError } from '../../shared/errors';
import { sheetOf, tarOf, xlsxOf, zipOf } from '../support/archives';
import { KONECT_EVENTS, LABELLED, METIS, PACKED, TNTP } from './format-samples';
import { idAt } from '../../input/first-edges';
import { inputSpec } from './read-graph';

const runs = process.env.SUPERSTEP_FUZZ_RUNS;
const SETTINGS = runs ? { numRuns: Number(runs), endOnFailure: true } : { numRuns: 60, seed: 1 };
const TOKENS = [
  ...'{}[]<>"\\;:,=#%*&- \n\r\t09é',
  '->',
  '--',
  '/*',
  '1e999',
  'null',
  '__proto__',
  'constructor',
  'graph',
  'node',
  '*Matrix\n',
  '</graph>',
  '<edge/>',
  '<data>',
];
const SHEET = sheetOf(['src', 'dst'], [1, 2], ['a', 3.5]);
const CSV = 'src,dst\n1,2\n2,3\n';

const arrowOf = (format: 'file' | 'stream') =>
  tableToIPC(tableFromArrays({ src: [1, 2], dst: ['a', 'b'], tags: [[1], [2, 3]] }), { format })!;

const changes = fc.array(
  fc.record({
    at: fc.nat(9999),
    removed: fc.oneof(fc.nat(1), fc.nat(30)),
    /** A token, any byte, or a piece from elsewhere in the file. */
    added: fc.oneof(
      fc.constantFrom('', ...TOKENS),
      fc.uint8Array({ minLength: 1, maxLength: 1 }),
      fc.nat(9999),
    ),
  }),
  { minLength: 1, maxLength: 3 },
);
type Changes = typeof changes extends fc.Arbitrary<infer T> ? T : never;

function changed(original: string | Uint8Array, list: Changes): Buffer {
  return list.reduce((bytes, { at, removed, added }) => {
    const start = at % (bytes.length + 1);
    const piece =
      typeof added === 'number'
        ? bytes.subarray(added % (bytes.length + 1)).subarray(0, 20)
        : Buffer.from(added);
    // Binary formats get past their first checks only if their offsets stay.
    const end = start + (typeof original === 'string' ? removed : piece.length);
    return Buffer.concat([bytes.subarray(0, start), piece, bytes.subarray(end)]);
  }, Buffer.from(original));
}

/** The edges, or undefined for a refusal. Any other failure is thrown. */
async function outcome(bytes: Buffer, format: string, shares: number): Promise<string[] | undefined> {
  const edges: string[] = [];
  try {
    const options = await readOptions(inputSpec({ format }), 1);
    const file = {
      ...plainFile(inMemory('g', bytes)),
      choice: { of: 'edges' as const, isAlone: true, path: '' },
    };
    const files = await FileSet.open(await withoutArchives([file], []), { hasRecords: false }, (one) =>
      openEdgeFile(one, options),
    );
    for (let share = 0; share < shares; share++) {
      await files.readShare(share, shares, {
        sink: {
          edges(count, src, dst, attrs) {
            for (let i = 0; i < count; i++) edges.push(`${idAt(src, i)} ${idAt(dst, i)} ${attrs?.[i]}`);
          },
          vertices() {},
          advance() {},
        },
        summary: { warnings: [] },
        skipBadRows: false,
        needsWeights: false,
      });
    }
    return edges;
  } catch (error) {
    if (error instanceof SuperstepError) return undefined;
    throw error;
  }
}

const SAMPLES: [name: string, format: string, make: (list: Changes) => Buffer][] = [
  ...Object.entries({ ...LABELLED, metis: METIS, tntp: TNTP }).map(([format, text]): (typeof SAMPLES)[0] => [
    format,
    format,
    (list) => changed(text, list),
  ]),
  ['dynamic KONECT', 'auto', (list) => changed(KONECT_EVENTS, list)],
  ['a JSON table', 'auto', (list) => changed('{"columns":["src","dst"],"data":[[1,2],["a",3]]}', list)],
  ['lists of neighbours in JSON', 'auto', (list) => changed('{"a":["b",["c",2]],"b":[],"c":["a"]}', list)],
  ["Python's tuples", 'auto', (list) => changed("[('a', 'b', {'weight': 2}),\n (1, 2, {}),]", list)],
  [
    'a dense matrix',
    'mtx',
    (list) => changed('%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n2\n', list),
  ],
  ['a sheet', 'auto', (list) => xlsxOf({ a: changed(SHEET, list).toString() })],
  ['tar', 'auto', (list) => changed(tarOf({ a: CSV }).subarray(0, 1536), list)],
  ['an Arrow stream', 'arrow', (list) => changed(arrowOf('stream'), list)],
  ['an Arrow file', 'arrow', (list) => changed(arrowOf('file'), list)],
];

test.each(SAMPLES)(
  'changed %s is refused, or read alike in any number of shares',
  async (_, format, make) => {
    expect(await outcome(make([]), format, 1)).not.toBeUndefined();
    await fc.assert(
      fc.asyncProperty(changes, fc.constantFrom(format, 'auto'), async (list, asked) => {
        expect(await outcome(make(list), asked, 3)).toEqual(await outcome(make(list), asked, 1));
      }),
      SETTINGS,
    );
  },
  600_000,
);

test.each(Object.entries({ ...PACKED, zip: zipOf({ a: CSV }) }))(
  'changed %s never gives other edges',
  async (_, packed) => {
    await fc.assert(
      fc.asyncProperty(changes, async (list) => {
        // Without its mark, the file would be taken for text.
        const bytes = Buffer.concat([packed.subarray(0, 10), changed(packed.subarray(10), list)]);
        expect([undefined, ['1 2 undefined', '2 3 undefined']]).toContainEqual(
          await outcome(bytes, 'auto', 1),
        );
      }),
      SETTINGS,
    );
  },
  600_000,
);
