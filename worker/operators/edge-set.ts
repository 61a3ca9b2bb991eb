import type { CollectOptions, EdgeSet, Triplet } from '../../shared/api/sets';
import { BUILD_GRAPH } from '../../shared/api/table';
import { ColumnBuilder, concatenated, type Column } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import { estimateBytes } from '../../shared/values/size';
import { sum } from '../exchange/exchange';
import { callbackKey } from '../engine/kernels/specialize';
import type { VisitFrame } from '../engine/kernels/visit';
import { idOrder } from '../engine/sort';
import { countEdges } from '../storage/blocks';
import type { Edges } from '../storage/edges';
import type { IndexedPartition } from '../engine/partition/indexed';
import type { Vertices } from '../storage/vertices';
import { effectsOf } from '../compiler/effects';
import { readsOf, READS_ALL, type Reads } from '../compiler/reads';
import { checkCollectSize, collectLimit, Reduction } from './actions';
import { checkReturning } from './arguments';
import { prepareVisits } from './edge-operators';
import type { IdSpace } from './id-space';
import { readsOfSteps, through } from './row-source';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import { LazyTable } from './table';

type Step = { filter: boolean; callback: (row: never) => unknown };

/** With vertices, the rows start as triplets. */
export type EdgeSetStages = [Stage<Edges>] | [Stage<Edges>, Stage<Vertices>];

const DROPPED = Symbol('dropped');
const READS_NOTHING: Reads = { src: false, dst: false, attr: false, loose: false };

/** A view of a graph's edges. Its filters and maps run when it is used, so nothing is stored for each edge. */
export class LazyEdgeSet<T> implements EdgeSet<T> {
  constructor(
    private readonly runtime: Runtime,
    readonly stages: EdgeSetStages,
    readonly ids: IdSpace,
    private readonly steps: Step[] = [],
  ) {}

  /** The columns of this set as a job's result. */
  get columnNames(): string[] {
    const triplets = !this.mapped && this.stages.length === 2;
    return triplets ? ['src', 'dst', 'srcValue', 'dstValue', 'value'] : ['src', 'dst', 'value'];
  }

  filter(keep: (row: T) => boolean): EdgeSet<T> {
    checkReturning(this.runtime, 'the argument of filter', keep);
    return new LazyEdgeSet(this.runtime, this.stages, this.ids, [
      ...this.steps,
      { filter: true, callback: keep },
    ]);
  }

  map<U>(map: (row: T) => U): EdgeSet<U> {
    checkReturning(this.runtime, 'the argument of map', map);
    return new LazyEdgeSet(this.runtime, this.stages, this.ids, [
      ...this.steps,
      { filter: false, callback: map },
    ]);
  }

  toTable(): LazyTable<T> {
    const { runtime } = this;
    return new LazyTable(runtime, {
      name: `edges ${this.steps.length}`,
      stages: this.stages,
      feed: (partition, [edges, vertices], steps, take) =>
        this.forEachRow(
          runtime.numberedAs(partition, edges),
          edges as Edges,
          vertices as Vertices | undefined,
          readsOfSteps(steps),
          through(steps, take),
        ),
    });
  }

  [BUILD_GRAPH](vertices: unknown): unknown {
    return this.toTable()[BUILD_GRAPH](vertices);
  }

  count(): Promise<number> {
    return this.action('count', (...parts) => this.countRows(...parts), sum);
  }

  reduce(merge: (a: T, b: T) => T): Promise<T | undefined> {
    checkReturning(this.runtime, 'the argument of reduce', merge);
    return this.action(
      'reduce',
      async (partition, edges, vertices) => {
        const reduction = new Reduction(merge);
        await this.forEachRow(partition, edges, vertices, [READS_ALL], (row) => reduction.add(row));
        return reduction.result;
      },
      (results) => new Reduction(merge).finish(results) as T | undefined,
    );
  }

  collect(options?: CollectOptions): Promise<T[]> {
    const limits = { rows: collectLimit(options), bytes: this.runtime.threadBudgetBytes };
    return this.action(
      'collect',
      async (partition, edges, vertices) => {
        const rows = await this.countRows(partition, edges, vertices);
        await checkCollectSize(partition, { rows, bytes: 0 }, limits);
        const columns = await this.listRows(partition, edges, vertices, [(row) => row]);
        await checkCollectSize(partition, { rows, bytes: sum(columns.map(estimateBytes)) }, limits);
        return columns;
      },
      (shares) => {
        const [src, dst, rows] = [0, 1, 2].map((column) =>
          concatenated(shares.map((share) => share[column])),
        );
        return Array.from(idOrder([src, dst], this.ids.kind), (row) => copyValue(rows[row] as T));
      },
    );
  }

  /** One partition's rows, as the columns in `columnNames`. */
  resultColumns(partition: IndexedPartition, edges: Edges, vertices?: Vertices): Promise<Column[]> {
    const field = (name: keyof Triplet<unknown, unknown>) => (row: unknown) =>
      (row as Triplet<unknown, unknown>)[name];
    const ends = vertices ? [field('srcAttr'), field('dstAttr')] : [];
    return this.listRows(partition, edges, vertices, this.mapped ? [(row) => row] : [...ends, field('attr')]);
  }

  private get mapped(): boolean {
    return this.steps.some(({ filter }) => !filter);
  }

  private action<Share, Answer>(
    name: string,
    share: (partition: IndexedPartition, edges: Edges, vertices?: Vertices) => Promise<Share>,
    combine: (shares: Share[]) => Answer,
  ): Promise<Answer> {
    const answer = this.runtime.action<[Edges], Share, Answer>(
      [`edges.${name}`, this.steps.length],
      this.stages as [Stage<Edges>],
      share,
      combine,
    );
    return this.runtime.promises.give(name, answer);
  }

  private async countRows(partition: IndexedPartition, edges: Edges, vertices?: Vertices): Promise<number> {
    if (!this.steps.some(({ filter }) => filter)) return countEdges(edges.topology.blocks);
    let count = 0;
    await this.forEachRow(partition, edges, vertices, [READS_NOTHING], () => count++);
    return count;
  }

  /** The source ids, the destination ids, and a column for each of `fields`. */
  private async listRows(
    partition: IndexedPartition,
    edges: Edges,
    vertices: Vertices | undefined,
    fields: ((row: unknown) => unknown)[],
  ): Promise<Column[]> {
    const { ids } = edges.topology;
    const columns = Array.from({ length: 2 + fields.length }, () => new ColumnBuilder());
    await this.forEachRow(partition, edges, vertices, [READS_ALL], (row, src, dst) => {
      columns[0].push(ids[src]);
      columns[1].push(ids[dst]);
      for (let i = 0; i < fields.length; i++) columns[2 + i].push(fields[i](row));
    });
    return columns.map((column) => column.build());
  }

  /** `takeReads` is what `take` needs of a row that no step has mapped. */
  private async forEachRow(
    partition: IndexedPartition,
    edges: Edges,
    vertices: Vertices | undefined,
    takeReads: Reads[],
    take: (row: unknown, src: number, dst: number) => void,
  ): Promise<void> {
    const { steps } = this;
    const callback = (row: unknown): unknown => {
      for (const { filter, callback } of steps) {
        if (!filter) row = callback(row as never);
        else if (!callback(row as never)) return DROPPED;
      }
      return row;
    };
    const firstMap = steps.findIndex(({ filter }) => !filter);
    const onEdges = (firstMap < 0 ? steps : steps.slice(0, firstMap + 1)).map(({ callback }) =>
      readsOf(callback),
    );
    if (firstMap < 0) onEdges.push(...takeReads);
    const any = (field: keyof Reads): boolean => onEdges.some((reads) => reads[field]);
    const reads = { src: any('src'), dst: any('dst'), attr: any('attr'), loose: false };
    const effects = {
      mayChange: steps.some(({ callback }) => effectsOf(callback).mayChange),
      mayShareCaptured: steps.some(({ filter, callback }) => !filter && effectsOf(callback).mayShareCaptured),
    };
    const operator = `a function on ${vertices ? 'triplets' : 'edges'}`;
    const visit = await prepareVisits(partition, edges, vertices, {
      operator,
      key: callbackKey(...steps.map((step) => step.callback), take),
      callback,
      reads,
      effects,
    });
    const takeKept: VisitFrame['take'] = (row, _edge, src, dst) => {
      if (row !== DROPPED) take(row, src, dst);
    };
    for (const block of edges.topology.blocks.keys()) visit(block, takeKept);
  }
}
