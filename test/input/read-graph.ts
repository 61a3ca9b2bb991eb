import type { Input__Output } from '../../shared/rpc/generated/superstep/v1/Input';
import { joinSummaries, type GraphInput, type ShareSummary } from '../../input/graph-input';
import { idAt } from '../../input/first-edges';
import type { WeightUse } from '../../input/options';
import { openInput } from '../../input/open';
import { temporaryFolder } from '../support/command';

export type Content = string | Uint8Array;
export type Options = Partial<Input__Output> & { weightUse?: WeightUse };

export function inputSpec(options: Options): Input__Output {
  const unset = { src: '', dst: '', weight: '', format: '', encoding: '', idType: '' };
  return { edges: [], vertices: [], undirected: false, edgeRecord: false, ...unset, ...options };
}

export function openIn(localDir: string, options: Options): Promise<GraphInput> {
  return openInput(
    inputSpec(options),
    { locations: { localDir }, store: undefined as never },
    options.weightUse,
  );
}

/** Everything that an input gives a loader, with each id as text. */
export async function readAll(input: GraphInput, shares = 1) {
  const edges: unknown[][] = [];
  const vertices: unknown[][] = [];
  const summaries: ShareSummary[] = [];
  let bytes = 0;
  const edgesByShare: number[] = [];
  for (let share = 0; share < shares; share++) {
    const before = edges.length;
    const summary = await input.readShare(share, shares, {
      edges(count, src, dst, attrs) {
        for (let i = 0; i < count; i++)
          edges.push([idAt(src, i), idAt(dst, i), ...(attrs ? [attrs[i]] : [])]);
      },
      vertices(count, ids, records) {
        for (let i = 0; i < count; i++) vertices.push([idAt(ids, i), ...(records ? [records[i]] : [])]);
      },
      advance: (more) => (bytes += more),
    });
    summaries.push(summary);
    edgesByShare.push(edges.length - before);
  }
  const { warnings, missingWeight, skippedRows } = joinSummaries(summaries);
  const countWarning = input.checkEdgeCount(edges.length + skippedRows);
  if (countWarning) warnings.push(countWarning);
  return { ...input, edges, vertices, warnings, missingWeight, bytes, edgesByShare };
}

export async function readFiles(files: Record<string, Content>, options: Options, shares = 1) {
  return readAll(await openIn(temporaryFolder(files), options), shares);
}

/** Reads one edge file, named `g`. */
export function readEdges(content: Content, options: Options = {}, shares = 1) {
  return readFiles({ g: content }, { edges: ['g'], ...options }, shares);
}

/** Reads a vertex file, named `v`, beside an edge file. */
export function readVertices(content: Content, edges: Content = '1 2\n', options: Options = {}, shares = 1) {
  return readFiles({ g: edges, v: content }, { edges: ['g'], vertices: ['v'], ...options }, shares);
}
