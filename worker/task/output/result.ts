import { JobError } from '../../../shared/errors';
import type { VertexId } from '../../../shared/ids';
import type { Shape } from '../../../shared/results/shape';
import type { Finished } from '../../../shared/rpc/generated/superstep/cluster/v1/Finished';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import { gather, type Column } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { sum } from '../../exchange/exchange';
import { LazyEdgeSet } from '../../operators/edge-set';
import { LazyGraph } from '../../operators/graph';
import type { Runtime } from '../../operators/runtime';
import type { Stage } from '../../operators/stages';
import { LazyVertexSet } from '../../operators/vertex-set';
import type { Edges } from '../../storage/edges';
import { gatherValues, unpacked } from '../../storage/values';
import type { IndexedPartition } from '../../engine/partition/indexed';
import { membersOf, type Vertices } from '../../storage/vertices';
import { showId } from '../../engine/blame';
import { ColumnLayout } from './columns';
import type { Destination } from './destination';
import { findNaNs, warningOf, type NaNs } from './nans';
import { ColumnSurvey, mergeFindings, type Findings, type RowForm } from './survey';
import { sortById } from '../../engine/sort';

/** What one partition wrote of one set. */
interface Written extends NaNs {
  names: string[];
  rows: number;
  /** Of all partitions' rows, up to this set. Checkpoints of release c96cf94 have none. */
  findings?: Findings;
  firstId?: VertexId;
  lastId?: VertexId;
}

/** Writes what the job function returned, in id order. */
export class ResultWriter {
  private sets = 0;
  private rowsDone = 0;
  private rowsKnown = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly destination: Destination,
    private readonly epoch: number,
    private readonly spec: Pick<JobSpec__Output, 'columns' | 'sort'>,
  ) {}

  async write(result: unknown): Promise<Finished> {
    const { runtime } = this;
    const [form, written] = await this.writeRows(result);
    const warning = warningOf(written.filter(({ rows }) => rows > 0));
    if (warning && runtime.partitions[0].number === 0) runtime.master.note('warning', warning);
    const names = written.flatMap(({ names }) => names);
    const shape = this.shape(new ColumnLayout(form, written.at(-1)?.findings ?? mergeFindings([])));
    if (written.some(({ findings }) => !findings)) shape.columnTypes = [];
    return {
      result: { ...shape, rows: sum(written.map(({ rows }) => rows)) },
      blobs: await this.destination.finish(names, runtime.partitions[0].number === 0),
      stoppedBy: runtime.history.stoppedBy,
    };
  }

  private async writeRows(result: unknown): Promise<[form: RowForm, written: Written[]]> {
    const { runtime } = this;
    const vertices = vertexStageOf(result);
    if (vertices) {
      return [
        this.form(['id']),
        await runtime.finalAction([vertices], (...parts) => this.writeVertices(...parts)),
      ];
    }
    if (result instanceof LazyEdgeSet) {
      const form = this.form(result.columnNames.slice(0, -1));
      const written = await runtime.finalAction(
        result.stages as [Stage<Edges>],
        async (partition, ...parts) => {
          const columns = await sortById(partition, await result.resultColumns(partition, ...parts), 2);
          return this.writeColumns(partition, form, columns);
        },
      );
      return [form, written];
    }
    if (isGenerator(result)) return [this.form(['id']), await this.writeYielded(result)];
    if (result === undefined) {
      throw new JobError(
        'the job function returned nothing: return a graph, a vertex set, an edge set or a value',
      );
    }
    const value = copyValue(result);
    const written = await runtime.finalAction([], (partition) =>
      this.writeColumns(partition, this.form([]), [partition.number === 0 ? [value] : []]),
    );
    return [this.form([]), written];
  }

  /** Each set is an action of its own, so a recovery goes on after the last one that a checkpoint covers. */
  private async writeYielded(sets: AsyncIterable<unknown>): Promise<Written[]> {
    const { runtime } = this;
    const all: Written[] = [];
    let lastId: VertexId | undefined;
    for await (const set of sets) {
      const stage = vertexStageOf(set);
      if (!stage) throw new JobError('a job that is a generator may yield only graphs and vertex sets');
      this.sets++;
      const write = (partition: IndexedPartition, own: Vertices): Promise<Written> =>
        this.writeVertices(partition, own, all.at(-1)?.findings);
      for (const written of await runtime.action(['yield'], [stage], write, (shares) => shares)) {
        if (written.rows === 0) continue;
        if (lastId !== undefined && runtime.compareIds(written.firstId!, lastId) <= 0) {
          throw new JobError(
            `a job must yield its vertex sets in rising id order, but ${showId(written.firstId)} came after ${showId(lastId)}`,
          );
        }
        lastId = written.lastId;
        all.push(written);
      }
    }
    await runtime.finalAction([], () => undefined);
    return all;
  }

  private async writeVertices(
    partition: IndexedPartition,
    vertices: Vertices,
    earlier?: Findings,
  ): Promise<Written> {
    const members = membersOf(vertices);
    const own = [gather(partition.index.ids, members), unpacked(gatherValues(vertices.values, members))];
    const columns = await sortById(partition, own, 1);
    const ids = columns[0] as VertexId[];
    return {
      ...(await this.writeColumns(partition, this.form(['id']), columns, earlier)),
      firstId: ids[0],
      lastId: ids.at(-1),
    };
  }

  /** `earlier` are the findings of the sets that the job has yielded before. */
  private async writeColumns(
    partition: IndexedPartition,
    form: RowForm,
    columns: Column[],
    earlier?: Findings,
  ): Promise<Written> {
    const survey = new ColumnSurvey(form);
    survey.note(columns);
    const findings = mergeFindings([
      ...(earlier ? [earlier] : []),
      ...(await partition.share(survey.findings)),
    ]);
    const layout = new ColumnLayout(form, findings);
    if (earlier) layout.checkFollows(new ColumnLayout(form, earlier));

    const rows = columns[0].length;
    this.rowsKnown += rows;
    const name = `${this.epoch}-${this.sets}-${partition.number}`;
    const onRows = (done: number): void =>
      this.runtime.master.progress('writing', (this.rowsDone += done), this.rowsKnown);
    const names = await this.destination.write(name, this.shape(layout), layout.convert([columns]), onRows);
    return { names, rows, findings, ...findNaNs(columns.at(-1) as unknown[]) };
  }

  private form(leading: string[]): RowForm {
    return { leading, values: this.spec.columns ? 'fields' : 'whole' };
  }

  private shape({ columns, columnTypes }: ColumnLayout): Shape {
    return { columns, columnTypes, idType: this.runtime.idKind === 'number' ? 'number' : 'string' };
  }
}

function vertexStageOf(result: unknown): Stage<Vertices> | undefined {
  if (result instanceof LazyGraph) return result.vertexStage;
  return result instanceof LazyVertexSet ? result.stage : undefined;
}

function isGenerator(result: unknown): result is AsyncIterable<unknown> {
  return /Generator/.test(Object.prototype.toString.call(result)) || Symbol.asyncIterator in Object(result);
}
