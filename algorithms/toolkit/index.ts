// What the built-in algorithms share. Jobs import it as `superstep/toolkit`.
export { add, countBits, positionIn, saltOf, scramble } from './arithmetic';
export { holdsBothDirections } from './direction';
export { groupSizes, SIZES, type SizesOption } from './groups';
export { parsePattern } from '../../shared/pattern';
export { withNumberLabels } from './labels';
export { unknownName } from './names';
export {
  ANY_NUMBER,
  checkOptions,
  COUNT,
  DIRECTION,
  FLAG,
  ID,
  IDS,
  NAME,
  type NoOptions,
  NOT_NEGATIVE,
  numberThat,
  oneOf,
  type ParameterTable,
  POSITIVE,
  refuseOptions,
  SEED,
} from './parameters';
export { checkWeights, strongEdges, WEIGHTED } from './weights';

// For block programs.
export { type CornerOptions, sumOverTriangles } from './corners';
export { distancesFrom } from './distances';
export { type EdgeList, type SmallGraph, solveInOneShare } from './one-share';
export { type Heap, push, removeFirst } from './heap';
export {
  allRows,
  byOrdinal,
  idsOf,
  lookUp,
  numbered,
  type NumberedShare,
  ordinalsOf,
  type Ranking,
  rankingOf,
  type Rows,
  pairsOf,
  type Partners,
  type VertexPair,
  sortedEdges,
  upTo,
} from './ordinals';
export { type AnyShare, budgetOfShare, concat, findRoot, groupBy, smallestIds, total } from './shares';
export { Sketch } from './sketch';
export { strongComponents } from './tarjan';
