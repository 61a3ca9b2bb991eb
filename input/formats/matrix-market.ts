import { documentEdges } from '../document/document-file';
import type { EdgeFile } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import { RowError, shown, type Row } from '../text/rows';
import { declaredCount, twoIdSpaces } from './declarations';
import { denseMatrix } from './dense-matrix';
import type { Reader, Source } from './format';
import { numberedGraph } from './numbered-graph';

const BANNER =
  /MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern)\s+(general|symmetric|skew-symmetric)\s*$/i;

export const reader: Reader = {
  async edges(source, options) {
    const lines = await source.lines();
    return lines.length === 0 ? undefined : openMatrixMarket(source, lines, options);
  },
};

async function openMatrixMarket(source: Source, lines: Row[], options: ReadOptions): Promise<EdgeFile> {
  refuseColumnOptions(options, source.file.name, 'Matrix Market');
  const [banner] = lines;
  const [, form, field, symmetry] = BANNER.exec(banner.text)?.map((word) => word.toLowerCase()) ?? [];
  if (!field) {
    throw new RowError(
      banner.offset,
      `${shown(banner.text)} is not the banner of a graph: "%%MatrixMarket matrix", then coordinate or array, ` +
        'then real, integer, unsigned-integer or pattern, then general, symmetric or skew-symmetric',
    );
  }
  const isDense = form === 'array';
  const sizes = lines.find((line) => !line.isComment);
  const counts = isDense ? /^(\d+)\s+(\d+)$/ : /^(\d+)\s+(\d+)\s+(\d+)$/;
  const [, rows, columns, entries] = counts.exec(sizes?.text.trim() ?? '') ?? [];
  if (!sizes || !rows)
    throw new RowError(
      (sizes ?? banner).offset,
      `the line "rows columns${isDense ? '' : ' entries'}" is missing`,
    );
  if (rows !== columns && options.format === 'auto')
    throw twoIdSpaces(sizes, 'the matrix is not square', 'mtx');
  if (isDense) {
    return documentEdges(`Matrix Market (array, ${symmetry})`, source, options, (text) =>
      denseMatrix(text, Number(rows), Number(columns), symmetry),
    );
  }

  const weighted = field !== 'pattern';
  const skewSymmetric = symmetry === 'skew-symmetric';
  return numberedGraph(await source.text(), sizes, {
    name: `Matrix Market (${field}, ${symmetry})`,
    vertexCount: Math.max(declaredCount(rows, sizes), declaredCount(columns, sizes)),
    declaredEdges: Number(entries) * (skewSymmetric ? 2 : 1),
    undirected: symmetry === 'symmetric',
    columns: { src: 0, dst: 1, weight: weighted ? 2 : undefined, width: weighted ? 3 : 2, skewSymmetric },
  });
}
