import { InputError } from '../../shared/errors';
import { RowBatcher } from '../batches';
import { rangeOf } from '../document/document-file';
import { DocumentError, reported, visitLines } from '../document/document-text';
import { numberOf } from '../document/values';
import type { Reading, Slice } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import { typedRecord } from '../table/typed-cells';
import { shown } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { declaredCount } from './declarations';
import type { Reader } from './format';
import { isMetisComment, metisHeader, type MetisHeader } from './metis-header';

/** A line of counts, and then a line for each vertex with its neighbours. Each edge is listed at both ends. */
export const reader: Reader = {
  async edges(source, options) {
    const text = await source.text();
    const { name } = text.file;
    refuseColumnOptions(options, name, 'METIS');
    const first = (await source.lines()).find((line) => !line.isComment);
    const header = first && metisHeader(first.text);
    if (!header)
      throw new InputError(`${name} is not METIS: it does not start with a line such as "100 250"`);
    declaredCount(String(header.vertices), first);
    const weighted = header.hasEdgeWeights && !options.noWeight;
    return {
      description: `METIS, ${text.description}, vertices 1 to ${header.vertices}, ${weighted ? 'weighted' : 'no weight'}`,
      warnings: [],
      undirected: true,
      weighted,
      // Some writers count each edge at both ends. That no line is missing is checked anyway.
      likelyEdges: [header.edges, header.edges / 2],
      sampleIds: new Set(['1']),
      read: (slice, reading) =>
        readSlice(text, header, options, slice, reading).catch((error) => {
          throw reported(name, error);
        }),
    };
  },
};

/**
 * A line's place says whose it is, so every slice counts lines from the start. The last slice also takes apart
 * those that are not its own, to check that both ends of each edge agree.
 */
async function readSlice(
  text: TextFile,
  header: MetisHeader,
  options: ReadOptions,
  slice: Slice,
  { sink }: Reading,
) {
  const [start, end] = rangeOf(slice, header.vertices);
  const isLast = slice.to >= 1;
  const batcher = new RowBatcher(sink);
  const step = header.hasEdgeWeights ? 2 : 1;
  const leading = Number(header.hasSizes) + header.vertexWeights;
  let vertex = -1;
  let imbalance = 0;

  function readVertex(line: string, isOwn: boolean): void {
    const numbers = line === '' ? [] : line.split(/\s+/).map(numberIn);
    if (numbers.length < leading || (numbers.length - leading) % step !== 0) {
      throw new DocumentError(`${shown(line)} lacks a weight that the first line announces`);
    }
    if (isOwn)
      batcher.vertex(
        vertex,
        leading > 0 && !options.hasVertexFile ? recordOf(vertex, numbers, header) : undefined,
      );
    for (let at = leading; at < numbers.length; at += step) {
      const neighbour = numbers[at];
      const weight = header.hasEdgeWeights ? numbers[at + 1] : undefined;
      if (!Number.isInteger(neighbour) || neighbour < 1 || neighbour > header.vertices) {
        throw new DocumentError(`${neighbour} is not among the declared vertices, 1 to ${header.vertices}`);
      }
      imbalance = (imbalance + Math.sign(neighbour - vertex) * hashOf(vertex, neighbour, weight)) | 0;
      if (isOwn && neighbour >= vertex)
        batcher.edge(vertex, neighbour, options.noWeight ? undefined : weight);
    }
  }

  const visit = (line: string) => {
    if (isMetisComment(line) || (line === '' && vertex < 0)) return true;
    if (++vertex > header.vertices) {
      if (line === '') return true;
      throw new DocumentError(`there are more lines than the ${header.vertices} declared vertices`);
    }
    if (vertex > start || (isLast && vertex > 0)) readVertex(line, vertex > start);
    return isLast || vertex < end;
  };
  if (start < end || isLast) await visitLines(text, visit, Infinity);
  // The empty line of a last vertex without neighbours is easily lost.
  if (vertex === header.vertices - 1 && vertex >= start && vertex < end && leading === 0) visit('');
  if (vertex < end && start < end) {
    throw new DocumentError(
      `the file declares ${header.vertices} vertices but has lines for ${vertex}; it may be truncated`,
    );
  }
  if (isLast && imbalance !== 0) {
    throw new DocumentError(
      'METIS lists each edge at both ends with one weight, but this file does not; it may be truncated',
    );
  }
  batcher.flush();
}

function numberIn(word: string): number {
  const number = /^\d+$/.test(word) ? word : numberOf(word);
  if (number === undefined) throw new DocumentError(`${shown(word)} is not a number`);
  return Number(number);
}

function recordOf(id: number, numbers: number[], { hasSizes, vertexWeights }: MetisHeader) {
  const weights = numbers.slice(Number(hasSizes), Number(hasSizes) + vertexWeights);
  return typedRecord(
    Object.entries({
      id,
      ...(hasSizes && { size: numbers[0] }),
      ...(vertexWeights === 1 && { weight: weights[0] }),
      ...(vertexWeights > 1 && { weights }),
    }),
  );
}

/** The same from either end. */
function hashOf(a: number, b: number, weight = 0): number {
  const mixed = (value: number) => Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return mixed(mixed(mixed(mixed(Math.min(a, b)) + Math.max(a, b)) + weight * 1021));
}
