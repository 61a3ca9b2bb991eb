import { distance } from 'fastest-levenshtein';
import { UsageError } from '../../shared/errors';

/** What other tools call a name, and how the meaning differs if it does. */
export type Synonyms = Record<string, { knownAs: string[]; note?: string }>;

export const GRAPHX_ALGORITHMS: Synonyms = {
  wcc: { knownAs: ['connectedComponents'] },
  scc: { knownAs: ['stronglyConnectedComponents'] },
  landmarks: { knownAs: ['shortestPaths'], note: 'It counts hops, as in GraphX; "sssp" adds up weights.' },
  cdlp: { knownAs: ['labelPropagation'] },
  triangles: { knownAs: ['triangleCount'] },
  pagerank: {
    knownAs: [
      'staticPageRank',
      'personalizedPageRank',
      'staticPersonalizedPageRank',
      'staticParallelPersonalizedPageRank',
    ],
  },
  degrees: { knownAs: ['inDegrees', 'outDegrees'], note: 'It takes a direction.' },
  'svd++': { knownAs: ['SVDPlusPlus'] },
};

export const GRAPHX_PARAMETERS: Synonyms = {
  iterations: { knownAs: ['numIter', 'maxIter', 'maxIterations', 'maxSteps'] },
  maxIters: { knownAs: ['numIter', 'maxIterations', 'iterations'] },
  tolerance: { knownAs: ['tol'] },
  damping: { knownAs: ['resetProb', 'resetProbability'], note: 'It is 1 - resetProb.' },
  source: { knownAs: ['src', 'srcId', 'sourceId', 'sources'] },
  ids: { knownAs: ['landmarks'] },
};

/** Refuses a name that is not among `names`. Offers the one that was probably meant, or else all of them. */
export function unknownName(
  what: string,
  name: string,
  names: string[],
  synonyms: Synonyms = {},
): UsageError {
  return new UsageError(`${what} "${name}": ${hintFor(name, names, synonyms)}`);
}

function hintFor(written: string, names: string[], synonyms: Synonyms): string {
  if (names.length === 0) return 'it takes none';
  const [nearest] = names
    .flatMap((name) => {
      const { knownAs = [], note } = synonyms[name] ?? {};
      return [
        { name, note: undefined, slips: slipsBetween(written, name) },
        ...knownAs.map((synonym) => ({ name, note, slips: slipsBetween(written, synonym) })),
      ];
    })
    .sort((a, b) => a.slips - b.slips);
  if (nearest.slips === Infinity) return `choose from ${names.join(', ')}`;
  return `did you mean "${nearest.name}"?${nearest.note ? ` ${nearest.note}` : ''}`;
}

/** The edits from one to the other, or Infinity when they are too many for a slip. Case and dashes are free. */
function slipsBetween(written: string, name: string): number {
  const [a, b] = [written, name].map((text) => text.toLowerCase().replace(/[-_ ]/g, ''));
  const edits = distance(a, b);
  const isMistyped = edits <= Math.max(a.length, b.length) / 3;
  const isSwapped = edits === 2 && [...a].sort().join() === [...b].sort().join();
  const isShortened = a.length >= 3 && b.startsWith(a);
  return isMistyped || isSwapped || isShortened ? edits : Infinity;
}
