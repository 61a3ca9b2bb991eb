import { isDeepStrictEqual } from 'node:util';
import type { CollectOptions, VertexSet, VertexTable } from '../../shared/api/sets';
import { JobError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { concatenated, gather } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import { estimateBytes } from '../../shared/values/size';
import { sum } from '../exchange/exchange';
import { idOrder } from '../engine/sort';
import { gatherValues, readerOf, unpacked } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import { includes, membersOf, type Vertices } from '../storage/vertices';
import { blaming } from '../engine/blame';
import { isolated } from '../engine/isolation';
import { Best, checkCollectSize, collectLimit, naturalOrder, Reduction } from './actions';
import { checkCount, checkReturning, checkOptionalReturning, checkPlainArity } from './arguments';
import type { IdSpace } from './id-space';
import { lookUpValue } from './lookup';
import { idsAt, ordinalsOf } from './ordinals';
import { plainSource } from './row-source';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import { LazyTable } from './table';
import { filterVertices, forEachVertex, intersectVertices, mapVertices, valuesIn } from './vertex-operators';
import { tableStage } from './vertex-tables';

export class LazyVertexSet<V> implements VertexSet<V> {
  constructor(
    private readonly runtime: Runtime,
    readonly stage: Stage<Vertices>,
    readonly ids: IdSpace,
  ) {}

  filter(keep: (id: VertexId, value: V) => boolean): VertexSet<V> {
    checkReturning(this.runtime, 'the argument of filter', keep);
    return this.derive(['filter'], (partition, own) => {
      const call = isolated(keep);
      return filterVertices(partition, own, 'filter', (id, value) => call(id, value as V));
    });
  }

  mapValues<U>(map: ((value: V) => U) | ((id: VertexId, value: V) => U)): VertexSet<U> {
    checkReturning(this.runtime, 'the argument of mapValues', map);
    checkPlainArity('the argument of mapValues', map);
    return this.derive(['mapValues'], (partition, own) => {
      const call = isolated(map as (...args: unknown[]) => U);
      const ofVertex =
        map.length >= 2
          ? (id: VertexId, value: unknown) => call(id, value)
          : (_id: VertexId, value: unknown) => call(value);
      return mapVertices(partition, own, 'mapValues', ofVertex);
    });
  }

  innerJoin<U, R>(other: VertexTable<U>, join: (id: VertexId, value: V, other: U) => R): VertexSet<R> {
    checkReturning(this.runtime, 'the second argument of innerJoin', join);
    return this.zip('innerJoin', other, (partition, own, theirs) => {
      const [call, read] = [isolated(join), readerOf(theirs.values)];
      return mapVertices(partition, intersectVertices(own, theirs), 'innerJoin', (id, value, vertex) =>
        call(id, value as V, read(vertex) as U),
      );
    });
  }

  leftJoin<U, R>(
    other: VertexTable<U>,
    join: (id: VertexId, value: V, other: U | undefined) => R,
  ): VertexSet<R> {
    checkReturning(this.runtime, 'the second argument of leftJoin', join);
    return this.zip('leftJoin', other, (partition, own, theirs) => {
      const [call, read] = [isolated(join), valuesIn(theirs)];
      return mapVertices(partition, own, 'leftJoin', (id, value, vertex) =>
        call(id, value as V, read(vertex) as U),
      );
    });
  }

  minus<U>(other: VertexTable<U>): VertexSet<V> {
    return this.zip('minus', other, (partition, own, theirs) =>
      filterVertices(partition, own, 'minus', (_id, _value, vertex) => !includes(theirs, vertex)),
    );
  }

  diff(other: VertexTable<V>): VertexSet<V> {
    return this.zip('diff', other, (partition, own, theirs) => {
      const read = readerOf(own.values);
      return filterVertices(partition, intersectVertices(theirs, own), 'diff', (_id, value, vertex) => {
        const before = read(vertex);
        return value !== before && !isDeepStrictEqual(value, before);
      });
    });
  }

  ordinals(): VertexSet<number> {
    return this.derive(['ordinals'], ordinalsOf);
  }

  idsAt(ordinals: VertexSet<number>): VertexSet<VertexId> {
    if (!(ordinals instanceof LazyVertexSet) || ordinals.ids === this.ids)
      return this.zip('idsAt', ordinals, idsAt);
    // The result has the vertices of `ordinals`, which this set's graph may lack.
    const { runtime } = this;
    const stage = runtime.stage<[Vertices, Vertices], Vertices>(
      ['idsAt'],
      [ordinals.stage, this.stage],
      (partition, given, own) => idsAt(runtime.numberedAs(partition, own), own, given),
    );
    return new LazyVertexSet(runtime, stage, ordinals.ids);
  }

  toTable(): LazyTable<[VertexId, V]> {
    const { runtime } = this;
    const source = plainSource('vertices', [this.stage], (partition, [own]: [Vertices], take) =>
      forEachVertex(runtime.numberedAs(partition, own), own, 'toTable', (id, value) => take([id, value])),
    );
    return new LazyTable(runtime, source);
  }

  lookup(id: VertexId): Promise<V | undefined> {
    return this.runtime.promises.give('lookup', lookUpValue(this.runtime, this.stage, id) as Promise<V>);
  }

  count(): Promise<number> {
    return this.action(['count'], (_partition, own) => membersOf(own).length, sum);
  }

  reduce(merge: (a: V, b: V) => V): Promise<V | undefined> {
    checkReturning(this.runtime, 'the argument of reduce', merge);
    return this.action(
      ['reduce'],
      (partition, own) => {
        const reduction = new Reduction(merge);
        forEachVertex(partition, own, 'reduce', (_id, value) => reduction.add(value));
        return reduction.result;
      },
      (results) => new Reduction(merge).finish(results) as V | undefined,
    );
  }

  top(count: number, compare: (a: V, b: V) => number = naturalOrder): Promise<[VertexId, V][]> {
    checkCount('the first argument of top', 0, count);
    checkOptionalReturning(this.runtime, 'the second argument of top', compare);
    const compareIds = this.ids.compare;
    const order = compare === naturalOrder ? compare : isolated(compare);
    const highestFirst = (a: [VertexId, V], b: [VertexId, V]): number =>
      order(b[1], a[1]) || compareIds(a[0], b[0]);
    return this.action(
      ['top', count],
      (partition, own) => {
        const best = new Best(count, highestFirst);
        forEachVertex(partition, own, 'top', (id, value) => best.add([id, value as V]));
        return blaming('top', () => best.list());
      },
      (lists) => blaming('top', () => copyValue(lists.flat().sort(highestFirst).slice(0, count))),
    );
  }

  collect(options?: CollectOptions): Promise<[VertexId, V][]> {
    const { runtime } = this;
    const limit = collectLimit(options);
    return this.action(
      ['collect', limit],
      async (partition, own) => {
        const members = membersOf(own);
        const columns = [gather(partition.index.ids, members), unpacked(gatherValues(own.values, members))];
        const share = { rows: members.length, bytes: sum(columns.map(estimateBytes)) };
        await checkCollectSize(partition, share, { rows: limit, bytes: runtime.threadBudgetBytes });
        return columns;
      },
      (shares) => {
        const [ids, values] = [0, 1].map((column) => concatenated(shares.map((share) => share[column])));
        return Array.from(idOrder([ids], this.ids.kind), (row) => [
          ids[row] as VertexId,
          copyValue(values[row] as V),
        ]);
      },
    );
  }

  private action<Share, Answer>(
    details: [name: string, ...unknown[]],
    share: (partition: IndexedPartition, own: Vertices) => Share | Promise<Share>,
    combine: (shares: Share[]) => Answer,
  ): Promise<Answer> {
    return this.runtime.promises.give(details[0], this.runtime.action(details, [this.stage], share, combine));
  }

  private derive<U>(
    details: unknown[],
    compute: (partition: IndexedPartition, own: Vertices) => Vertices | Promise<Vertices>,
  ): VertexSet<U> {
    return new LazyVertexSet<U>(this.runtime, this.runtime.stage(details, [this.stage], compute), this.ids);
  }

  private zip<U>(
    operator: string,
    other: VertexTable<unknown>,
    compute: (partition: IndexedPartition, own: Vertices, theirs: Vertices) => Vertices | Promise<Vertices>,
  ): VertexSet<U> {
    const theirs = tableStage(this.runtime, operator, other, this);
    return new LazyVertexSet<U>(
      this.runtime,
      this.runtime.stage([operator], [this.stage, theirs], compute),
      this.ids,
    );
  }
}

// In GraphX a vertex set is an RDD too, and a job is not type-checked when it is bundled.
const TABLE_OPERATORS = [
  'map',
  'flatMap',
  'reduceByKey',
  'groupByKey',
  'join',
  'leftOuterJoin',
  'sortBy',
  'take',
];
for (const name of TABLE_OPERATORS) {
  Object.defineProperty(LazyVertexSet.prototype, name, {
    value(): never {
      throw new JobError(`a vertex set has no ${name}, but a table has: write .toTable().${name}(…)`);
    },
  });
}
