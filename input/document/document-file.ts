import { UsageError } from '../../shared/errors';
import { usualSpelling } from '../../shared/ids';
import { RowBatcher } from '../batches';
import type { Reader, Source } from '../formats/format';
import type { EdgeFile, GraphFile, Slice } from '../graph-file';
import type { ReadOptions } from '../options';
import { typedRecord } from '../table/typed-cells';
import { SAMPLE_ROWS, typedEdges, type TypedTable } from '../table/typed-table';
import { shown } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { reported } from './document-text';
import type { GraphDocument } from './graph-document';
import { numberOf } from './values';

/** A reader for a format that has to be parsed whole. Every worker does so, and then takes its share. */
export function documentReader(format: string, parse: (text: TextFile) => Promise<GraphDocument>): Reader {
  return {
    edges: async (source, options) => documentEdges(format, source, options, parse),
  };
}

export async function documentEdges(
  format: string,
  source: Source,
  options: ReadOptions,
  parse: (text: TextFile) => Promise<GraphDocument> | GraphDocument,
): Promise<EdgeFile> {
  const text = await source.text();
  const { name } = text.file;
  if (options.src ?? options.dst) {
    const option = options.src ? '--src' : '--dst';
    throw new UsageError(
      `${option} does not apply to ${name}: ${format} says where each edge starts and ends`,
    );
  }
  let document: GraphDocument;
  try {
    document = await parse(text);
    document.checkSize();
  } catch (error) {
    throw reported(name, error);
  }
  const { ids, label } = idsOf(document);
  const { directions } = document;
  const undirected = directions.length === 0 ? document.direction === 'undirected' : isUndirected(document);
  const isMixed = !undirected && !options.undirected && directions.some((one) => one !== 'directed');
  const description = [
    format,
    text.description,
    label && `ids from ${shown(label)}`,
    isMixed && 'undirected and mutual edges read both ways',
  ];
  const table = edgeTable(document, ids, name, isMixed, options);
  const edges = typedEdges(
    { ...table, description: description.filter(Boolean).join(', ') },
    { ...options, src: '1', dst: '2' },
  );
  if (!edges.weighted && !options.noWeight && hasNumbersAsLabels(document)) {
    edges.choice!.columns.weightQuestion ??= `${name}: the labels of its edges are numbers; say --weight label if they are the weights, or --weight none`;
  }
  const readVertices = vertexReader(document, ids, options);
  return {
    ...edges,
    warnings: [...document.warnings, ...edges.warnings],
    undirected,
    async read(slice, reading) {
      await readVertices(slice, reading);
      await edges.read(slice, reading);
    },
  };
}

/** As people write weights in a drawing. */
function hasNumbersAsLabels({ edgeAttributes }: GraphDocument): boolean {
  const labels = edgeAttributes.columns.get('label')?.filter((label) => label !== '') ?? [];
  return labels.length > 0 && labels.every((label) => numberOf(String(label)) !== undefined);
}

function isUndirected({ directions, direction }: GraphDocument): boolean {
  return (
    !directions.includes('directed') && (direction === 'undirected' || directions.includes('undirected'))
  );
}

/**
 * Where the file only numbers its vertices, their labels are the ids, if each has its own. A `name` counts only
 * where the numbers are mere positions, as igraph writes them.
 */
function idsOf(document: GraphDocument): { ids: string[]; label?: string } {
  const { keys, vertexAttributes } = document;
  const numbers = keys.map((key) =>
    /^(n|node_?)?-?\d+(::n\d+)*$/.test(key) ? Number(/\d+/.exec(key)![0]) : NaN,
  );
  if (keys.length === 0 || numbers.includes(NaN)) return { ids: keys };
  const arePositions = numbers.every((number) => number <= keys.length);
  const names = [...vertexAttributes.columns.keys()];
  const candidates = (arePositions ? ['label', 'name', 'id'] : ['label']).flatMap((wanted) =>
    names.filter((name) => name.toLowerCase() === wanted),
  );
  let doubt: string | undefined;
  for (const label of candidates) {
    const labelOf = vertexAttributes.reader(label);
    const ids = keys.map((_, vertex) => textOf(labelOf(vertex)));
    if (ids.every((id, vertex) => id === keys[vertex] || id === '')) continue;
    const fault = faultOf(ids, keys);
    if (!fault) return { ids, label };
    doubt ??= `the ids are the file's numbers and not ${shown(label)}, since ${fault}`;
  }
  if (doubt) document.warn('labels', doubt);
  return { ids: keys };
}

function textOf(label: unknown): string {
  const isText = typeof label === 'string' && !/\p{Cs}/u.test(label);
  return isText || typeof label === 'number' ? String(label).trim() : '';
}

function faultOf(labels: string[], keys: string[]): string | undefined {
  const seen = new Set<string>();
  for (const [vertex, label] of labels.entries()) {
    if (label === '') return `vertex ${keys[vertex]} has none`;
    // The loader reads 2 and 2.0, or two Unicode forms of a name, as one id.
    if (seen.size === seen.add(usualSpelling(label)).size) return `two vertices have ${shown(label)}`;
  }
  return undefined;
}

function edgeTable(
  document: GraphDocument,
  ids: string[],
  fileName: string,
  isMixed: boolean,
  options: ReadOptions,
) {
  const { src, dst, directions, edgeAttributes, defaultWeight } = document;
  if (!edgeAttributes.defaults.has('weight')) edgeAttributes.defaults.set('weight', defaultWeight);
  const isWanted = (name: string) => options.edgeRecord || options.weight || !document.incidental?.test(name);
  const attributes = [...edgeAttributes.columns.keys()].filter(isWanted);
  const ends = [(edge: number) => ids[src[edge]], (edge: number) => ids[dst[edge]]];
  const readers = [...ends, ...attributes.map((name) => edgeAttributes.reader(name))];
  return {
    fileName,
    names: ['source', 'target', ...attributes],
    declaresIds: true,
    sample: src.slice(0, SAMPLE_ROWS).map((_, edge) => readers.map((read) => read(edge))),
    locate: (edge, message) =>
      `${fileName}, the edge ${ends.map((end) => shown(end(edge))).join(' → ')}: ${message}`,
    async read(columns, slice, _, rows) {
      const [start, end] = rangeOf(slice, src.length);
      const forwards = columns.map((column) => readers[column]);
      const backwards = columns.map((column) => readers[column < 2 ? 1 - column : column]);
      for (let edge = start; edge < end; edge++) {
        const cellsOf = (way: typeof readers) => way.map((read) => read(edge));
        rows.add(cellsOf(forwards), edge);
        if (isMixed && directions[edge] !== 'directed' && src[edge] !== dst[edge])
          rows.add(cellsOf(backwards), edge);
      }
    },
  } satisfies Omit<TypedTable, 'description'>;
}

/** A vertex file's records replace the document's own. */
function vertexReader(document: GraphDocument, ids: string[], options: ReadOptions): GraphFile['read'] {
  const { keys, vertexAttributes } = document;
  const names = options.hasVertexFile ? [] : [...vertexAttributes.columns.keys()];
  const readers = names.map((name) => vertexAttributes.reader(name));
  const areNumbers =
    !options.stringIds && keys.every((key) => String(Number.parseInt(key)) === key && key.length < 16);
  return async (slice, { sink }) => {
    const batcher = new RowBatcher(sink);
    const [start, end] = rangeOf(slice, ids.length);
    for (let vertex = start; vertex < end; vertex++) {
      const fields = readers.map((read, i): [string, unknown] => [names[i], read(vertex)]);
      const id = areNumbers ? Number(keys[vertex]) : keys[vertex];
      batcher.vertex(ids[vertex], names.length > 0 ? typedRecord([['id', id], ...fields]) : undefined);
    }
    batcher.flush();
  };
}

export function rangeOf({ from, to }: Slice, count: number): [start: number, end: number] {
  return [Math.floor(count * from), Math.floor(count * to)];
}
