import { InputError, UsageError } from '../shared/errors';
import type { FileAccess } from '../shared/files/find';
import type { Input__Output } from '../shared/rpc/generated/superstep/v1/Input';
import { openVertexFile } from './detect';
import { edgeOpener } from './edge-parts';
import { FileSet } from './file-set';
import { findInput } from './find-input';
import type { EdgeFile, GraphFile } from './graph-file';
import type { GraphInput, GraphSink, ShareSummary } from './graph-input';
import { readOptions, type WeightUse } from './options';

/** JSON Lines has no header, so an empty file is its way to say that there are no rows. */
const NO_EDGES: EdgeFile = {
  description: 'JSON Lines, no rows',
  warnings: [],
  undirected: false,
  weighted: false,
  sampleIds: new Set(),
  read: async () => {},
};

/** Finds a job's files and works out how to read them, from their first rows. */
export async function openInput(
  input: Input__Output,
  access: FileAccess,
  weightUse: WeightUse = 'unknown',
): Promise<GraphInput> {
  if (input.edges.length === 0) throw new UsageError('the job has no edge file; give one with --edges');
  const { edgeFiles, vertexFiles, fingerprint, warnings } = await findInput(input, access);
  const options = await readOptions(
    input,
    edgeFiles.length + vertexFiles.length,
    edgeFiles.map(({ name }) => name),
  );
  const mayBeEmpty = options.format === 'jsonl';

  const edges = await FileSet.open(
    edgeFiles,
    { hasRecords: options.edgeRecord },
    edgeOpener(edgeFiles, options),
  );
  if (!edges.first && !mayBeEmpty) throw new InputError(`${edges.name} is empty: it has no edges`);
  const layout = edges.first ?? NO_EDGES;
  const vertices = await FileSet.open<GraphFile>(vertexFiles, { hasRecords: true }, (file, first) =>
    openVertexFile(file, options, layout, first),
  );
  if (vertexFiles.length > 0 && !vertices.first && !mayBeEmpty) {
    throw new InputError(`${vertices.name} is empty: it has no vertices`);
  }

  const minWeight = input.minWeight ?? undefined;
  const needsWeights = weightUse === 'needed' || minWeight !== undefined;
  const weighted = layout.weighted && !options.edgeRecord && !options.noWeight;
  const { weightQuestion, weightWarning } = (options.edgeRecord ? undefined : layout.choice?.columns) ?? {};
  if (weightQuestion && needsWeights) throw new InputError(weightQuestion);
  const doubt = weightQuestion ?? weightWarning;
  if (doubt && weightUse !== 'ignored') warnings.push(doubt);
  if (minWeight !== undefined && edges.first && !weighted) {
    throw new UsageError(`--min-weight needs weights, but ${edges.name} is read without them`);
  }

  const undirected = options.undirected || layout.undirected;
  const direction = !undirected
    ? 'directed'
    : options.undirected
      ? 'undirected'
      : 'undirected (as the file says)';
  // A table leaves its weight column unread. Other formats have none to choose.
  const dropsWeights = options.noWeight && layout.weighted && !options.edgeRecord;
  const vertexNote = vertices.first ? `; ${vertices.name}: ${vertices.first.description}` : '';
  return {
    description: `${edges.name}: ${layout.description}${dropsWeights ? ' (weights not read)' : ''}, ${direction}${vertexNote}`,
    fingerprint,
    totalBytes: edges.totalBytes + vertices.totalBytes,
    undirected,
    weighted,
    stringIds: options.stringIds || (input.idType === 'typed' && layout.hasTextEnds),
    simple: input.simple ?? false,
    minWeight,
    async readShare(share, shares, sink) {
      const summary: ShareSummary = { warnings: share === 0 ? [...warnings] : [] };
      const reading = {
        sink: dropsWeights ? withoutWeights(sink) : sink,
        summary,
        skipBadRows: options.skipBadRows,
        needsWeights: needsWeights || (weightUse === 'unknown' && options.weight !== undefined),
      };
      await edges.readShare(share, shares, reading);
      await vertices.readShare(share, shares, reading);
      return dropsWeights ? { ...summary, missingWeight: undefined } : summary;
    },
    checkEdgeCount(count) {
      const { declaredEdges, likelyEdges = [] } = layout;
      const declared = declaredEdges ?? likelyEdges.at(0);
      if (edgeFiles.length > 1 || declared === undefined || [declared, ...likelyEdges].includes(count))
        return;
      const cause = count < declared ? 'it may be truncated' : 'correct the count in its header';
      const mismatch = `${edges.name} declares ${declared} edges but has ${count}; ${cause}`;
      if (declaredEdges === undefined) return mismatch;
      throw new InputError(mismatch);
    },
  };
}

function withoutWeights(sink: GraphSink): GraphSink {
  return {
    edges: (count, src, dst) => sink.edges(count, src, dst),
    vertices: (count, ids, records) => sink.vertices(count, ids, records),
    advance: (bytes) => sink.advance(bytes),
  };
}
