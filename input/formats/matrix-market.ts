import type { EdgeFile } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import { RowError, shown, type Row } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { declaredCount, twoIdSpaces } from './declarations';
import type { Reader } from './format';
import { numberedGraph } from './numbered-graph';

export const reader: Reader = {
  async edges(source, options) {
    const lines = await source.lines();
    return lines.length === 0 ? undefined : openMatrixMarket(await source.text(), lines, options);
  },
};

function openMatrixMarket(text: TextFile, lines: Row[], options: ReadOptions): EdgeFile {
  refuseColumnOptions(options, text.file.name, 'Matrix Market');
  const [banner] = lines;
  const [, field, symmetry] =
    /MatrixMarket\s+matrix\s+coordinate\s+(real|double|integer|unsigned-integer|pattern)\s+(general|symmetric|skew-symmetric)\s*$/i
      .exec(banner.text)
      ?.map((word) => word.toLowerCase()) ?? [];
  if (!field) {
    throw new RowError(
      banner.offset,
      `${shown(banner.text)} is not the banner of a graph: "%%MatrixMarket matrix coordinate", ` +
        'then real, integer, unsigned-integer or pattern, then general, symmetric or skew-symmetric',
    );
  }
  const sizes = lines.find((line) => !line.isComment);
  const [, rows, columns, entries] = /^(\d+)\s+(\d+)\s+(\d+)$/.exec(sizes?.text.trim() ?? '') ?? [];
  if (!sizes || !entries)
    throw new RowError((sizes ?? banner).offset, 'the line "rows columns entries" is missing');
  if (rows !== columns && options.format === 'auto')
    throw twoIdSpaces(sizes, 'the matrix is not square', 'mtx');

  const weighted = field !== 'pattern';
  const skewSymmetric = symmetry === 'skew-symmetric';
  return numberedGraph(text, sizes, {
    name: `Matrix Market (${field}, ${symmetry})`,
    vertexCount: Math.max(declaredCount(rows, sizes), declaredCount(columns, sizes)),
    declaredEdges: Number(entries) * (skewSymmetric ? 2 : 1),
    undirected: symmetry === 'symmetric',
    columns: { src: 0, dst: 1, weight: weighted ? 2 : undefined, width: weighted ? 3 : 2, skewSymmetric },
  });
}
