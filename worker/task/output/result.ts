import { JobError } from '../../../shared/errors';
import type { VertexId } from '../../../shared/ids';
import type { Shape } from '../../../shared/results/shape';
import type { Finished } from '../../../shared/rpc/generated/superstep/cluster/v1/Finished';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import { gather } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { sum } from '../../exchange/exchange';
import { LazyEdgeSet } from '../../operators/edge-set';
import { LazyGraph } from '../../operators/graph';
import type { IdSpace } from '../../operators/id-space';
import type { Runtime } from '../../operators/runtime';
import type { Stage } from '../../operators/stages';
import { LazyTable, parallelized } from '../../operators/table';
import { LazyVertexSet } from '../../operators/vertex-set';
import type { Edges } from '../../storage/edges';
import { gatherValues, unpacked } from '../../storage/values';
import type { IndexedPartition } from '../../engine/partition/indexed';
import { membersOf, type Vertices } from '../../storage/vertices';
import { showId } from '../../engine/blame';
import { highestFirst, storedBatches, type Batches } from './batches';
import { ColumnLayout } from './columns';
import type { Destination } from './destination';
import { findNaNs, joinNaNs, warningOf, type NaNs } from './nans';
import { ColumnSurvey, mergeFindings, TABLE_ROWS, type Findings, type RowForm } from './survey';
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

/** Writes what the job function returned, in id order or the table's. */
export class ResultWriter {
  /** Of the graph that the result is from. */
  private ids: IdSpace;
  private sets = 0;
  private rowsDone = 0;
  private rowsKnown = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly destination: Destination,
    private readonly epoch: number,
    private readonly spec: Pick<JobSpec__Output, 'columns' | 'sort'>,
  ) {
    this.ids = runtime.ids;
  }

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
    const vertices = vertexSetOf(result);
    if (vertices) {
      this.ids = vertices.ids;
      return [
        this.form(['id']),
        await runtime.finalAction([vertices.stage], (...parts) => this.writeVertices(...parts)),
      ];
    }
    if (result instanceof LazyEdgeSet) {
      this.ids = result.ids;
      const form = this.form(result.columnNames.slice(0, -1));
      const written = await runtime.finalAction(
        result.stages as [Stage<Edges>],
        async (partition, ...parts) => {
          const stretch = await sortById(partition, await result.resultColumns(partition, ...parts), 2);
          return this.writeBatches(partition, form, () => stretch.pieces());
        },
      );
      return [form, written];
    }
    if (result instanceof LazyTable) return [TABLE_ROWS, await this.writeTable(result, TABLE_ROWS)];
    if (isGenerator(result))
      return [
        this.form(['id']),
        await (this.spec.sort ? this.sortYielded(result) : this.writeYielded(result)),
      ];
    if (result === undefined) {
      throw new JobError(
        'the job function returned nothing: return a graph, a vertex set, an edge set, a table or a value',
      );
    }
    const value = copyValue(result);
    const written = await runtime.finalAction([], (partition) =>
      this.writeBatches(partition, this.form([]), () => [[partition.number === 0 ? [value] : []]]),
    );
    return [this.form([]), written];
  }

  /** With leading columns, a row is an array of cells. */
  private writeTable(table: LazyTable<unknown>, form: RowForm): Promise<Written[]> {
    const { fields = [] } = table.traits;
    const declared = {
      ...mergeFindings([]),
      fields: new Map(fields.map((field) => [field, 0])),
      hasRecordFields: fields.length > 0,
    };
    const cellsOf = (row: unknown): unknown[] => (form.leading.length > 0 ? (row as unknown[]) : [row]);
    return this.runtime.finalAction([table.storedInOrder()], (partition, { rows }) =>
      this.writeBatches(partition, form, storedBatches(rows, cellsOf), { declared }),
    );
  }

  /** No row can be written before the last set is known, so the sets wait as tables, on disk if need be. */
  private async sortYielded(sets: AsyncIterable<unknown>): Promise<Written[]> {
    let all = parallelized<[VertexId, unknown]>(this.runtime, []);
    for await (const set of sets) {
      const table = this.yielded(set).toTable().cache();
      await table.count();
      all = all.union(table);
    }
    return this.writeTable(all, this.form(['id']));
  }

  private yielded(given: unknown): LazyVertexSet<unknown> {
    const set = vertexSetOf(given);
    if (!set) throw new JobError('a job that is a generator may yield only graphs and vertex sets');
    this.ids = set.ids;
    return set;
  }

  /** Each set is an action of its own, so a recovery goes on after the last one that a checkpoint covers. */
  private async writeYielded(sets: AsyncIterable<unknown>): Promise<Written[]> {
    const { runtime } = this;
    const all: Written[] = [];
    let lastId: VertexId | undefined;
    for await (const set of sets) {
      const { stage } = this.yielded(set);
      this.sets++;
      const write = (partition: IndexedPartition, own: Vertices): Promise<Written> =>
        this.writeVertices(partition, own, all.at(-1)?.findings);
      for (const written of await runtime.action(['yield'], [stage], write, (shares) => shares)) {
        if (written.rows === 0) continue;
        if (lastId !== undefined && this.ids.compare(written.firstId!, lastId) <= 0) {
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
    const { ids } = partition.index;
    const members = vertices.present && membersOf(vertices);
    const own = members
      ? [gather(ids, members), unpacked(gatherValues(vertices.values, members))]
      : [ids, unpacked(vertices.values)];
    const stretch = await sortById(partition, own, 1);
    return {
      ...(await this.writeBatches(partition, this.form(['id']), () => stretch.pieces(), { earlier })),
      firstId: stretch.firstId,
      lastId: stretch.lastId,
    };
  }

  /** `earlier` are the findings of the sets that the job has yielded before, and `declared` a table's known fields. */
  private async writeBatches(
    partition: IndexedPartition,
    form: RowForm,
    given: Batches,
    { earlier, declared }: { earlier?: Findings; declared?: Findings } = {},
  ): Promise<Written> {
    const survey = new ColumnSurvey(form);
    const nans: NaNs[] = [];
    let rows = 0;
    for (const columns of given()) {
      survey.note(columns);
      rows += columns[0].length;
      nans.push(findNaNs(columns.at(-1) as unknown[]));
    }
    const findings = mergeFindings([
      earlier ?? declared ?? mergeFindings([]),
      ...(await partition.share(survey.findings)),
    ]);
    const layout = new ColumnLayout(form, findings);
    if (earlier) layout.checkFollows(new ColumnLayout(form, earlier));
    const batches = this.spec.sort
      ? await highestFirst(partition, given, layout, this.runtime.roomBytes)
      : given;

    this.rowsKnown += rows;
    const name = `${this.epoch}-${this.sets}-${partition.number}`;
    const onRows = (done: number): void =>
      this.runtime.master.progress('writing', (this.rowsDone += done), this.rowsKnown);
    const names = await this.destination.write(name, this.shape(layout), layout.convert(batches()), onRows);
    return { names, rows, findings, ...joinNaNs(nans) };
  }

  private form(leading: string[]): RowForm {
    return { leading, values: this.spec.columns ? 'fields' : 'whole' };
  }

  private shape({ columns, columnTypes }: ColumnLayout): Shape {
    return { columns, columnTypes, idType: this.ids.type };
  }
}

function vertexSetOf(result: unknown): LazyVertexSet<unknown> | undefined {
  if (result instanceof LazyGraph) return result.vertexSet;
  return result instanceof LazyVertexSet ? result : undefined;
}

function isGenerator(result: unknown): result is AsyncIterable<unknown> {
  return /Generator/.test(Object.prototype.toString.call(result)) || Symbol.asyncIterator in Object(result);
}
