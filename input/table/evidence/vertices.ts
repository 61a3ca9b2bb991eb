// What shows that a table lists vertices, and how it is laid out.
import { isDigits } from '../../../shared/ids';
import { holdsEdges, holdsVertices, mayDescribeVertices } from '../../file-names';
import type { EdgeFile } from '../../graph-file';
import { isColumnWord, namedEnds, namedId, namePairing, wordsOf } from '../column-names';
import { isNumeric } from '../numbers';
import { areMostlyIntegers, hasWordOverNumbers } from './first-row';
import { standApart } from './likeness';
import type { Excerpt, Profile } from './profile';

const MOST_COMPARED_COLUMNS = 12;

/**
 * For a table that was given as edges: it has each id once, beside something that is no id. Its names, or how it differs
 * from the other edge files, must say so too.
 */
export function listsVertices(
  { fileName, names, width }: Excerpt,
  profile: (column: number) => Profile,
  edgeFileNames: string[],
  firstPart?: { names?: string[] },
): boolean {
  const isNamedSo = holdsVertices(fileName);
  const hasLabel = names && namedId(names) === 0 && /^(name|label|title)$/i.test(names[1] ?? '');
  const standsOut =
    (!holdsEdges(fileName) && edgeFileNames.some(holdsEdges)) ||
    (names !== undefined && namesEnds(firstPart?.names));
  if (!(isNamedSo || hasLabel || standsOut) || namesEnds(names)) return false;
  const [first, ...others] = Array.from({ length: Math.min(width, MOST_COMPARED_COLUMNS) }, (_, i) =>
    profile(i),
  );
  if (first.distinct.size < first.values.length) return false;
  if (standsOut && (isNamedSo || mayDescribeVertices(fileName))) return true;
  const mayBeEnd = (other: Profile) =>
    first.shared(other) > 0 &&
    (other.kind === 'text' || (names ? !isNamedSo && /id$/i.test(other.name) : true));
  return (
    !others.some(mayBeEnd) &&
    (isNamedSo ||
      Boolean(hasLabel) ||
      (names === undefined ? first.kind !== others[0].kind : standApart(first, others[0])))
  );
}

/** Each id once, beside a name or a class. Edges from people to their towns look the same, so this is only a doubt. */
export function mayListVertices({ names }: Excerpt, profile: (column: number) => Profile): boolean {
  const [ids, second] = [profile(0), profile(1)];
  if (namesEnds(names) || ids.values.length < 3 || !ids.neverRepeats) return false;
  return second.isFew || standApart(ids, second) || (second.kind === 'text' && ids.shared(second) === 0);
}

function namesEnds(names?: string[]): boolean {
  return (
    names !== undefined &&
    (namedEnds(names) !== undefined || namePairing(names[0], names[1] ?? '') !== 'none')
  );
}

/** Whether the row is a header; undefined if that cannot be told. */
export function isVertexHeader(first: string[], others: string[][], edges: EdgeFile): boolean | undefined {
  if (edges.sampleIds.has(first[0]) || isNumeric(first[0])) return false;
  const id = namedId(first);
  // Further right, "ID" or "node" may be a value: Idaho, or a kind of vertex.
  if (
    id === 0 ||
    (id !== undefined && !others.some((fields) => fields[id] === first[id]) && !first.some(isNumeric))
  )
    return true;
  const stem = (cell: string) => cell.replace(/\d+/g, '0');
  if (/\d/.test(first[0]) && others.some((fields) => stem(fields[0]) === stem(first[0]))) return false;
  if (first.some(isNumeric)) return isColumnWord(first[0]) ? undefined : false;
  if (isColumnWord(first[0]) || hasWordOverNumbers(first, others, [0])) return true;
  if (areMostlyIntegers(others.map((fields) => fields[0]))) return first.length > 1 ? true : undefined;
  // It could be a vertex without edges, but exports that give one file a header give the other one too.
  return edges.header && first.length > 1 ? undefined : false;
}

/** The column named as the id, or else the first; but the one that has the edges' names, if only another does. */
export function idColumn(
  names: string[],
  cellsOf: (column: number) => string[],
  edgeIds: Set<string>,
): number {
  const named = namedId(names);
  const usual = named ?? (names[0] === '' && names.length > 1 ? 1 : 0);
  const matches = (column: number) => cellsOf(column).filter((cell) => edgeIds.has(cell));
  if (matches(usual).length > 0) return usual;
  // Integers may match by chance, so their column must also be named like an id, or be pandas' unnamed index.
  const soundsLikeId = (column: number) => /^(|u?id)$/.test(wordsOf(names[column]).at(-1) ?? '');
  const holdsIds = (column: number) => {
    const cells = cellsOf(column);
    const trustsIntegers = named === undefined && !soundsLikeId(usual) && soundsLikeId(column);
    return (
      matches(column).some((cell) => trustsIntegers || !isDigits(cell)) &&
      new Set(cells).size === cells.length
    );
  };
  return [...names.keys()].find(holdsIds) ?? usual;
}
