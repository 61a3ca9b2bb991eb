import { isDeepStrictEqual } from 'node:util';
import type { CollectOptions, VertexSet, VertexTable } from '../../shared/api/sets';
import type { VertexId } from '../../shared/ids';
import { concatenated, gather } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import { estimateBytes } from '../../shared/values/size';
import { sum } from '../exchange/exchange';
import { idOrder } from '../engine/sort';
import { gatherValues, readerOf, unpacked } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import { asId, includes, membersOf, type Vertices } from '../storage/vertices';
import { blame } from '../engine/blame';
import { isolated } from '../engine/isolation';
import { Best, checkCollectSize, collectLimit, naturalOrder, Reduction } from './actions';
import {
  checkCount,
  checkReturning,
  checkOptionalReturning,
  checkPlainArity,
  wrongArgument,
} from './arguments';
import { idsAt, ordinalsOf } from './ordinals';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import {
  filterVertices,
  forEachVertex,
  intersectVertices,
  mapVertices,
  valuesIn,
  verticesFromPairs,
} from './vertex-operators';

/** The stage of a vertex set, or one made of pairs. Ids that the graph lacks are dropped. */
export function tableStage(runtime: Runtime, operator: string, table: VertexTable<unknown>): Stage<Vertices> {
  if (table instanceof LazyVertexSet) return table.stage;
  const wrong = (given: unknown): Error =>
    wrongArgument(`the table of ${operator}`, 'a vertex set or [id, value] pairs', given);
  if (!(Symbol.iterator in Object(table))) throw wrong(table);
  const pairs: [VertexId, unknown][] = [];
  for (const pair of table as Iterable<readonly [VertexId, unknown]>) {
    if (!Array.isArray(pair)) throw wrong(pair);
    const id = asId(pair[0], runtime.partitions[0].index);
    // The stage is lazy, and the job may change its table meanwhile.
    if (id !== undefined) pairs.push([id, copyValue(pair[1])]);
  }
  return runtime.stage(['pairs', pairs.length], [], (partition) => verticesFromPairs(partition, pairs));
}

export class LazyVertexSet<V> implements VertexSet<V> {
  constructor(
    private readonly runtime: Runtime,
    readonly stage: Stage<Vertices>,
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
    return this.zip('idsAt', ordinals, idsAt);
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
    const { compareIds } = this.runtime;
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
        return Array.from(idOrder([ids], runtime.idKind), (row) => [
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
    return new LazyVertexSet<U>(this.runtime, this.runtime.stage(details, [this.stage], compute));
  }

  private zip<U>(
    operator: string,
    other: VertexTable<unknown>,
    compute: (partition: IndexedPartition, own: Vertices, theirs: Vertices) => Vertices | Promise<Vertices>,
  ): VertexSet<U> {
    const theirs = tableStage(this.runtime, operator, other);
    return new LazyVertexSet<U>(this.runtime, this.runtime.stage([operator], [this.stage, theirs], compute));
  }
}

function blaming<T>(operator: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw blame(error, operator);
  }
}
