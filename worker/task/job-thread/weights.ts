import { INFO, LOAD, weighing } from '../../../algorithms/catalog';
import { NO_WEIGHT, type WeightUse } from '../../../input/options';
import type { Params } from '../../../shared/api/job';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';

export interface WeightPlan {
  params: Params;
  use: WeightUse;
  /** What to say if the input turns out to have weights. */
  ifWeighted?: [kind: 'info' | 'warning', text: string];
}

/** What a job will do with the input's weights, as far as that can be told before it runs. */
export function weightPlanOf({ algorithm, params: given, input, view }: JobSpec__Output): WeightPlan {
  // `info` and `load` pass on any doubt about the weights, as a job file's run does.
  if (!algorithm || algorithm === INFO.name || algorithm === LOAD.name)
    return { params: given, use: 'unknown' };
  const isColumnNamed = !['', NO_WEIGHT].includes(input!.weight);
  const { params, isOptional, readsWeights } = weighing(algorithm, given, isColumnNamed);
  if (readsWeights) return { params, use: 'needed' };
  // A graph file has the weights, so a doubt about them matters.
  const use = view === 'graph' ? 'unknown' : 'ignored';
  const ignores = `${algorithm} ignores the weights`;
  if (isOptional && params.weighted === undefined) {
    const advice = `say --param weighted=true to use them, or ${input!.graph ? 'weighted=false' : '--weight none'} to do without`;
    return { params, use, ifWeighted: ['warning', `${ignores}; ${advice}`] };
  }
  const isInVain = isColumnNamed && !view && !isOptional && input!.minWeight === undefined && !input!.simple;
  return { params, use, ifWeighted: [isInVain ? 'warning' : 'info', ignores] };
}
