import { InputError } from '../shared/errors';
import type { StoredFile } from '../shared/files/stored-file';
import { openAdjacency } from './formats/adjacency';
import { openEdgeList } from './formats/edge-list';
import { looksLikeJson, openJsonEdges, openJsonVertices } from './formats/json-lines';
import { MATRIX_MARKET_BANNER, dimacsProblem, openDimacs, openMatrixMarket } from './formats/numbered-graphs';
import { openVertexList } from './formats/vertex-list';
import type { EdgeFile, GraphFile } from './graph-file';
import type { InputFormat } from '../shared/input-formats';
import type { ReadOptions } from './options';
import { sampleOf, type Sample } from './text/blocks';
import { PLAIN_LINES, rowsOf, type Row } from './text/rows';
import { TextFile } from './text/text-file';

/** Their lines have several words, so they could pass for edge lists. */
const UNSUPPORTED: [start: RegExp, format: string][] = [
  [/^<(\?xml|!doctype|html|graphml|gexf)\b/i, 'XML or HTML'],
  [/^\*(vertices|network)\b/i, 'a Pajek network'],
  [/^(graph\s*\[$|Creator ")/, 'GML'],
  [/^(strict\s+)?(di)?graph\b.*\{/, 'a Graphviz file'],
  [/^nodedef>/, 'GDF'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data itself'],
];

/** Finds out how an edge file is to be read. Undefined if it has no rows. */
export async function openEdgeFile(
  file: StoredFile,
  options: ReadOptions,
  firstPart?: EdgeFile,
): Promise<EdgeFile | undefined> {
  if (file.size === 0) return undefined;
  if (options.format === 'parquet' || (options.format === 'auto' && (await isParquet(file)))) {
    return (await import('./formats/parquet.js')).openParquetEdges(file, options, firstPart);
  }
  return withText(file, options, async (text, sample, lines) => {
    switch (options.format === 'auto' ? textFormat(file, lines, firstPart) : options.format) {
      case 'mtx':
        return openMatrixMarket(text, lines, options);
      case 'dimacs':
        return openDimacs(text, lines, options);
      case 'adjacency':
        return openAdjacency(text, sample, options);
      case 'jsonl':
        return lines.every((line) => line.isComment)
          ? undefined
          : openJsonEdges(text, lines, options, firstPart);
      default:
        return openEdgeList(text, sample, options, firstPart);
    }
  });
}

/** Finds out how a vertex file is to be read; --input-format speaks of the edges only. */
export async function openVertexFile(
  file: StoredFile,
  options: ReadOptions,
  edges: EdgeFile,
  firstPart?: GraphFile,
): Promise<GraphFile | undefined> {
  if (await isParquet(file)) return (await import('./formats/parquet.js')).openParquetVertices(file, edges);
  return withText(file, options, async (text, sample, lines) =>
    textFormat(file, lines) === 'jsonl'
      ? openJsonVertices(text, lines, options, edges)
      : openVertexList(text, sample, options, edges, firstPart),
  );
}

async function isParquet(file: StoredFile): Promise<boolean> {
  // The fifth byte starts a binary header, which tells it from a list that starts with the gene PAR1.
  const head = await file.read(0, Math.min(file.size, 5));
  return head.toString('latin1', 0, 4) === 'PAR1' && (/\.parquet$/i.test(file.name) || head[4] === 0x15);
}

async function withText<T>(
  file: StoredFile,
  options: ReadOptions,
  open: (text: TextFile, sample: Sample, lines: Row[]) => Promise<T>,
): Promise<T | undefined> {
  const text = await TextFile.open(file, options);
  return text.locating(async () => {
    const sample = await sampleOf(text);
    const lines = [...rowsOf(sample, PLAIN_LINES)].filter((line) => line.text.trim() !== '');
    if (
      !sample.isWholeFile &&
      lines.every((line) => line.isComment) &&
      !lines.some((line) => /^[#%]\w/.test(line.text))
    ) {
      throw new InputError(`${file.name} has only comments and empty lines in its first 16 MiB`);
    }
    return lines.length === 0 ? undefined : open(text, sample, lines);
  });
}

/** Content decides before the name does. */
function textFormat(file: StoredFile, lines: Row[], firstPart?: EdgeFile): InputFormat {
  if (MATRIX_MARKET_BANNER.test(lines[0].text)) return 'mtx';
  const first = lines.find((line) => !line.isComment);
  if (!first) return 'csv';
  if (looksLikeJson(first)) return 'jsonl';
  if (dimacsProblem(lines)) return 'dimacs';
  const unsupported = UNSUPPORTED.find(([start]) => start.test(first.text.trim()))?.[1];
  if (unsupported) {
    throw new InputError(`${file.name} is ${unsupported}, which cannot be read; export its edges as CSV`);
  }
  const ending = /\.(\w+)(\.gz)?$/i.exec(file.name)?.[1].toLowerCase();
  if (ending === 'mtx') return 'mtx';
  if (ending === 'jsonl' || ending === 'ndjson') return 'jsonl';
  return ending === 'adj' || ending === 'adjlist' || firstPart?.isAdjacency ? 'adjacency' : 'csv';
}
