// What the built-in algorithms share. Jobs import it as `superstep/toolkit`.
export { add, scramble } from './arithmetic';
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
} from './parameters';
export { checkWeights, strongEdges, WEIGHTED } from './weights';

// For block programs.
export { type CornerOptions, sumOverTriangles } from './corners';
export { distancesFrom } from './distances';
export { type EdgeList, type SmallGraph, solveInOneShare } from './one-share';
export { type AnyShare, concat, groupBy, smallestIds, total } from './shares';
export { strongComponents } from './tarjan';
