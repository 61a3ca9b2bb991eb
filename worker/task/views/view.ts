import { drawingOf } from '../../../shared/views/drawings';
import type { JobFunction } from '../../../shared/api/job';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import type { Runtime } from '../../operators/runtime';
import { pictureOf } from './picture';
import { subjectOf, type AnyGraph } from './subject';
import { wholeGraph } from './whole-graph';

/** The job with the view that its spec asks for in place of its result: a table with the one column `view`. */
export function withView(job: JobFunction, runtime: Runtime, spec: JobSpec__Output): JobFunction {
  const { algorithm, name, view } = spec;
  return async (graph, params) => {
    const subject = await subjectOf(runtime, graph as AnyGraph, await job(graph, params), !algorithm);
    if (view === 'graph') return (await wholeGraph(subject)).map((row) => ({ view: row }));
    const drawing = algorithm ? drawingOf(algorithm, spec.params) : undefined;
    const picture = await pictureOf(subject, drawing, name);
    // A job that has been given a name has that as its title.
    return graph.parallelize([{ view: name === algorithm ? picture : { ...picture, title: name } }]);
  };
}
