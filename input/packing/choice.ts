import { InputError, UsageError } from '../../shared/errors';
import { segmentMatcher } from '../../shared/files/patterns';
import { holdsEdges, holdsVertices, isDocumentation, mayDescribeVertices } from '../file-names';
import type { Choice } from '../input-file';
import { shown } from '../text/rows';

// Which of the files of an archive, or the sheets of a workbook, is meant. Names decide, or else the user does.

/** Endings that say that a file is a whole graph. */
const WHOLE_GRAPH = /\.(graphml|gexf|gml|net|paj|dot|gv|mtx|graph|gr|e|edges)$/i;
/** Such as the description `dolphins.txt` beside `dolphins.gml`, or LDBC's result `road-BFS` beside `road.e`. */
const COMPANION = /(\.txt|-(BFS|CDLP|LCC|PR|SSSP|WCC))$/;
const MOST_LISTED = 12;

export function optionOf({ of }: Choice): string {
  return of === 'edges' ? '--member' : '--vertex-member';
}

/** The paths that the option names: in full, by their last part, by a folder above them or by a glob. */
export async function matching(paths: string[], { member = '', path: outer }: Choice): Promise<string[]> {
  const wanted = member.startsWith(outer) ? member.slice(outer.length) : member;
  const exact = paths.filter((path) => path === wanted || wanted.startsWith(`${path}/`));
  if (exact.length > 0) return exact;
  const matchers = await Promise.all(wanted.replace(/\/$/, '').split('/').map(segmentMatcher));
  const startsAt = (segments: string[], at: number) =>
    matchers.every((matches, i) => at + i < segments.length && matches(segments[at + i]));
  const fromRoot = paths.filter((path) => startsAt(path.split('/'), 0));
  return fromRoot.length > 0
    ? fromRoot
    : paths.filter((path) => path.split('/').some((_, at, segments) => startsAt(segments, at)));
}

/** The one path that can be meant, if the others are plainly something else. Otherwise asks. */
export function onlyCandidate(owner: string, paths: string[], choice: Choice): string {
  const data = narrowed(paths, (path) => !isDocumentation(path));
  const ofKind = narrowed(data, (path) => holdsVertices(path) === (choice.of === 'vertices'));
  const graphs = new Set(
    ofKind.filter((path) => WHOLE_GRAPH.test(path)).map((path) => path.replace(WHOLE_GRAPH, '')),
  );
  const candidates = ofKind.filter(
    (path) => !(COMPANION.test(path) && graphs.has(path.replace(COMPANION, ''))),
  );
  if (candidates.length === 1) return candidates[0];
  // An example would be taken for advice, so there is one only where the names point to it.
  const mayBeVertices = (path: string) => holdsVertices(path) || mayDescribeVertices(path);
  const likely =
    choice.of === 'edges'
      ? narrowed(narrowed(candidates, holdsEdges), (path) => !mayBeVertices(path))
      : narrowed(narrowed(candidates, mayBeVertices), (path) => !holdsEdges(path));
  const example =
    likely.length === 1 ? forShell(choice.path + likely[0]) : `${choice.path && forShell(choice.path)}NAME`;
  throw new InputError(
    `${owner} holds ${listed(candidates)}, and each could have the ${choice.of}; ` +
      `say which, as in ${optionOf(choice)} ${example}`,
  );
}

/** The vertices without edges would be missing. */
export function unreadVertices(paths: string[], chosen: string, choice: Choice): string[] {
  const path = choice.isAlone && paths.find((other) => other !== chosen && holdsVertices(other));
  return path ? [`${shown(path)} is not read; give the same file as --vertices to read it too`] : [];
}

export function noSuchMember(owner: string, paths: string[], choice: Choice): UsageError {
  return new UsageError(`${optionOf(choice)} ${choice.member}: ${owner} holds only ${listed(paths)}`);
}

function narrowed(paths: string[], keep: (path: string) => boolean): string[] {
  return paths.some(keep) ? paths.filter(keep) : paths;
}

function listed(paths: string[]): string {
  const more = paths.length > MOST_LISTED ? ` and ${paths.length - MOST_LISTED} more` : '';
  return paths.slice(0, MOST_LISTED).map(shown).join(', ') + more;
}

function forShell(word: string): string {
  return /^[\p{L}\d_./=+-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
