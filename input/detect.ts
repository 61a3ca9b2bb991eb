import { InputError } from '../shared/errors';
import type { InputFormat } from '../shared/input-formats';
import * as delimited from './formats/delimited';
import { Source, type Reader } from './formats/format';
import * as marks from './formats/marks';
import { unsupportedFormat } from './formats/unsupported';
import type { EdgeFile, GraphFile } from './graph-file';
import type { InputFile } from './input-file';
import type { ReadOptions } from './options';
import { isZip, uncompressed } from './packing/unpack';

type FormatName = Exclude<InputFormat, 'auto'>;

/** A format is recognised by the first of these that any format has: bytes, start, lines, ending. */
interface Format {
  /** Loaded when a file needs it. */
  load(): { reader: Reader };
  /** Tests the first bytes of a binary format. */
  bytes?(head: Buffer, ending: string): boolean;
  /** Tests the text after any comments, in a format that may be one endless line. */
  start?(text: string, ending: string): boolean;
  lines?(source: Source, ending: string): Promise<boolean>;
  endings?: string[];
}

const FORMATS: Record<FormatName, Format> = {
  parquet: { load: () => require('./formats/parquet'), bytes: marks.isParquet },
  arrow: { load: () => require('./formats/arrow'), bytes: marks.isArrow },
  // Any other zip file has been replaced by its members by now.
  xlsx: { load: () => require('./formats/xlsx'), bytes: isZip },
  graphml: { load: () => require('./formats/graphml'), start: (text) => marks.xmlRoot(text) === 'graphml' },
  gexf: { load: () => require('./formats/gexf'), start: (text) => marks.xmlRoot(text) === 'gexf' },
  gml: { load: () => require('./formats/gml'), start: marks.isGml },
  dot: { load: () => require('./formats/dot'), start: marks.isDot },
  pajek: {
    load: () => require('./formats/pajek'),
    start: (text) => /^\*\s?(vertices|network)\b/i.test(text),
  },
  tntp: { load: () => require('./formats/tntp'), start: marks.isTntp },
  json: { load: () => require('./formats/json'), start: marks.isJsonDocument },
  mtx: { load: () => require('./formats/matrix-market'), lines: marks.isMatrixMarket, endings: ['mtx'] },
  jsonl: {
    load: () => require('./formats/json-lines'),
    lines: marks.isJsonLines,
    endings: ['jsonl', 'ndjson'],
  },
  dimacs: { load: () => require('./formats/dimacs'), lines: marks.isDimacs },
  metis: { load: () => require('./formats/metis'), lines: marks.isMetis },
  adjacency: { load: () => ({ reader: delimited.adjacencyReader }), endings: ['adj', 'adjlist'] },
  csv: { load: () => ({ reader: delimited.csvReader }) },
};

/** Finds out how an edge file is to be read. Undefined if it has no rows. */
export function openEdgeFile(file: InputFile, options: ReadOptions, firstPart?: EdgeFile) {
  return withSource(file, options, async (source) => {
    const usual = firstPart?.isAdjacency ? 'adjacency' : 'csv';
    const format = await formatOf(source, options.format, usual);
    return FORMATS[format].load().reader.edges(source, options, firstPart);
  });
}

/** Finds out how a vertex file is to be read; --input-format speaks of the edges only. */
export function openVertexFile(
  file: InputFile,
  options: ReadOptions,
  edges: EdgeFile,
  firstPart?: GraphFile,
) {
  return withSource(file, options, async (source) => {
    const format = await formatOf(source, 'auto', 'csv');
    const { vertices } = FORMATS[format].load().reader;
    if (vertices) return vertices(source, options, edges, firstPart);
    // Rows of numbers or an ending can resemble such a format by chance.
    if (!FORMATS[format].start) return FORMATS.csv.load().reader.vertices!(source, options, edges, firstPart);
    throw new InputError(`${file.name} is a whole graph, vertices included; give it as --edges`);
  });
}

async function withSource<T>(packed: InputFile, options: ReadOptions, open: (source: Source) => Promise<T>) {
  const { file, head } = await uncompressed(packed);
  if (head.length === 0) return undefined;
  const source = new Source(file, head, options);
  return source.locating(() => open(source));
}

/** Content decides before the name does. */
async function formatOf(source: Source, asked: InputFormat, usual: FormatName): Promise<FormatName> {
  const { name } = source.file;
  const ending = /\.(\w+?)(\.(gz|bz2|xz|zst))*$/i.exec(name)?.[1].toLowerCase() ?? '';
  const formats = Object.entries(FORMATS) as [FormatName, Format][];
  const first = (test: (format: Format) => unknown) => formats.find(([, format]) => test(format))?.[0];

  const binary = first(({ bytes }) => bytes?.(source.head, ending));
  // A sheet is read as delimited text is, so the advice to say csv holds for it too.
  if (binary === 'xlsx' && asked === 'csv') return binary;
  if (asked !== 'auto') return asked;
  if (binary) return binary;
  const text = marks.afterComments((await source.text()).beginning);
  const document = first(({ start }) => start?.(text, ending));
  if (document) return document;
  const unsupported = unsupportedFormat(text, (await source.text()).beginning, ending);
  if (unsupported)
    throw new InputError(`${name} is ${unsupported}, which cannot be read; export its edges as CSV`);
  for (const [format, { lines }] of formats) if (await lines?.(source, ending)) return format;
  const hasRows = (await source.lines()).some((line) => !line.isComment);
  return (hasRows && first(({ endings }) => endings?.includes(ending))) || usual;
}
