// The types of a result's rows.
import type { Graph } from '../shared/api/graph';
import type { EdgeSet, VertexSet } from '../shared/api/sets';
import type { Table } from '../shared/api/table';
import type { VertexId } from '../shared/ids';

/** A row of a vertex result. Other results have the fields that `JobStatus.result.columns` names. */
export interface VertexRow<Value = unknown> {
  id: VertexId;
  value: Value;
}

/** The rows of a job file, as in `client.run<JobRow<typeof job>>(…)` after `import type job from './job'`. */
export type JobRow<Job extends (...args: never) => unknown> = RowOf<Awaited<ReturnType<Job>>>;

type RowOf<Result> = unknown extends Result
  ? unknown
  : Result extends Table<infer Row>
    ? TableRow<Row>
    : Result extends VertexSet<infer Value> | Pick<Graph<infer Value, never>, 'vertices'>
      ? VertexRow<Value>
      : Result extends EdgeSet<infer Edge>
        ? { src: VertexId; dst: VertexId; value: Edge extends { attr: infer Attr } ? Attr : unknown }
        : Result extends AsyncGenerator<infer Yielded> | Generator<infer Yielded>
          ? RowOf<Yielded>
          : { value: Result };

type TableRow<Row> = Row extends Iterable<unknown> | Date
  ? { value: Row }
  : Row extends object
    ? Row
    : { value: Row };
