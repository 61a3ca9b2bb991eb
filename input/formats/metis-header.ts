const MOST_LINES = 10_000;

export interface MetisHeader {
  vertices: number;
  edges: number;
  hasSizes: boolean;
  /** How many each vertex has. */
  vertexWeights: number;
  hasEdgeWeights: boolean;
}

export function metisHeader(line: string): MetisHeader | undefined {
  const [, vertices, edges, flags = '', count] =
    /^(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+(\d+))?)?$/.exec(line.trim()) ?? [];
  if (!vertices) return undefined;
  const [hasSizes, hasVertexWeights, hasEdgeWeights] = [...flags.padStart(3, '0')].map(
    (flag) => flag === '1',
  );
  const vertexWeights = hasVertexWeights ? Number(count ?? 1) || 1 : 0;
  return { vertices: Number(vertices), edges: Number(edges), hasSizes, vertexWeights, hasEdgeWeights };
}

export function isMetisComment(line: string): boolean {
  return /^(%|#|```)/.test(line);
}

/**
 * METIS has no mark, and its lines are numbers like those of an edge list. But they fit the first line's counts,
 * and each vertex is among the neighbours of its neighbours. `isNamed` says that the ending is METIS's.
 */
export function looksLikeMetis(start: string, isAll: boolean, isNamed: boolean): boolean {
  const written = start.split(/\r\n?|\n/, MOST_LINES);
  const isWholeFile = isAll && written.length < MOST_LINES;
  const lines = written.map((line) => line.trim()).filter((line) => !isMetisComment(line));
  if (!isWholeFile) lines.pop();
  const [first = '', ...rest] = lines.slice(lines.findIndex((line) => line !== ''));
  const header = metisHeader(first);
  if (!header || header.vertices === 0) return false;
  const rows = rest
    .slice(0, header.vertices)
    .map((line) => (line === '' ? [] : line.split(/\s+/).map(Number)));
  const widths = new Set(rows.map((row) => row.length).filter((width) => width > 0));
  // Rows of many lengths are no edge list, so what is wrong with them is best said in METIS's terms.
  if (isNamed && widths.size > 2 && new Set(rows.map(([id]) => id)).size < rows.length) return true;
  if (rest.slice(header.vertices).some((line) => line !== '')) return false;

  const leading = Number(header.hasSizes) + header.vertexWeights;
  const isNeighbour = (_: number, i: number) =>
    i >= leading && (!header.hasEdgeWeights || (i - leading) % 2 === 0);
  const lists = rows.map((row) => new Set(row.filter(isNeighbour)));
  let [ends, confirmed] = [0, 0];
  for (const [i, list] of lists.entries()) {
    for (const neighbour of list) {
      if (!Number.isInteger(neighbour) || neighbour < 1 || neighbour > header.vertices) return false;
      if (lists[neighbour - 1]?.has(i + 1) === false || (neighbour === i + 1 && !isNamed)) return false;
      ends++;
      if (neighbour <= lists.length) confirmed++;
    }
  }
  if (isNamed) return confirmed > 0 || widths.size !== 1 || Math.max(...widths) > 3;
  return isWholeFile ? ends === 2 * header.edges && confirmed === ends && ends > 2 : confirmed >= 20;
}
