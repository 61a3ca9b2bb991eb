import { inline } from '../inline/inline';
import { NotCompilable, numberOperand, type HostOperand, type Operand, type Site } from '../inline/operand';
import type { FunctionBuilder, Local } from '../wasm/function-builder';
import { f64, i32, i64, type F64, type I32 } from '../wasm/instructions';
import { ModuleBuilder } from '../wasm/module-builder';
import { asCallback, columnsFor, expectShape, loadValue, numbersOf, storeValue, type Shape } from './shape';
import { VertexFacts, type Loop } from './vertex-facts';
import { MOST_AGGREGATORS, type Layout, type Workspace } from './workspace';

export interface ApplySpec {
  vprog: unknown;
  aggregators: Record<string, { merge: unknown }>;
  /** The totals of the superstep before the one that is running. */
  aggregated(): Record<string, unknown>;
  idsAreNumbers: boolean;
  /** `undefined` where they are boxed. */
  values: Shape | undefined;
  messages: Shape | undefined;
  /** Every vertex runs, so the values may take another shape. */
  isFirst: boolean;
}

/**
 * `apply(count, superstep)` runs `vprog` on the vertices in the window's `rows`, and lists those that changed in
 * its `ends`. It returns how many it ran. If that is not all, the next one needs JavaScript and is untouched.
 */
export interface ApplyLoop extends Loop {
  /** Of the new values. */
  shape: Shape;
  /** The aggregators that it adds to, in the order of their tallies. */
  aggregators: string[];
}

export function compileApply({ layout, memory }: Workspace, spec: ApplySpec): ApplyLoop {
  const module = new ModuleBuilder();
  const facts = new VertexFacts(layout, spec.idsAreNumbers);
  let shape!: Shape;
  let tallies!: Tallies;
  module.export('apply', { count: 'i32', superstep: 'f64' }, 'i32', (fn, { count, superstep }) => {
    const [done, changed] = [fn.declare('i32'), fn.declare('i32')];
    fn.block((stop) => {
      const site = { fn, bailOut: () => fn.jump(stop) };
      tallies = new Tallies(site, layout, spec);
      fn.while(i32.ltU(done, count), () => {
        const vertex = fn.local(i32.load(i32.shl(done, 2), layout.rows));
        const context = contextOperand(fn, facts, spec, tallies, vertex, superstep);
        const [newShape, differs] = asCallback('vprog', () =>
          applyTo(site, layout, spec, vertex, facts.id(vertex, 'id'), context),
        );
        shape = newShape;
        // Written without a branch, which the processor could not predict.
        fn.do(i32.store(i32.shl(changed, 2), vertex, layout.ends));
        fn.increment(changed, differs);
        tallies.commit();
        fn.increment(done);
      });
    });
    tallies.store();
    fn.do(i32.store(0, changed, layout.changedCount));
    fn.return(done);
  });
  return { ...module.instantiate(memory), facts: facts.used, shape, aggregators: tallies.names() };
}

/** Stores one vertex's new value. Returns its shape, and whether it differs from the old one. */
function applyTo(
  site: Site,
  layout: Layout,
  spec: ApplySpec,
  vertex: I32,
  id: Operand,
  context: Operand,
): [Shape, I32] {
  const { fn } = site;
  const at = fn.local(i32.shl(vertex, 3));
  const result = inline(site, spec.vprog, [
    id,
    loadValue(spec.values, layout.values, at, "the vertex's value"),
    loadValue(spec.messages, layout.messages, at, 'the message'),
    context,
  ]);
  const [shape, numbers] = numbersOf(result, layout.values, 'returns');
  if (!spec.isFirst) expectShape(shape, spec.values, 'returns');
  const differences = columnsFor(shape, layout.values).map((column, field) =>
    i64.ne(i64.load(at, column), i64.bitsOf(numbers[field])),
  );
  const differs = fn.local(differences.reduce((any, next) => i32.or(any, next)));
  storeValue(fn, layout.values, at, numbers);
  return [shape, differs];
}

function contextOperand(
  fn: FunctionBuilder,
  facts: VertexFacts,
  spec: ApplySpec,
  tallies: Tallies,
  vertex: I32,
  superstep: F64,
): HostOperand {
  const total = (name: string): Operand | undefined =>
    typeof spec.aggregated()[name] === 'number'
      ? numberOperand(fn.hoist(fn.module.input(() => spec.aggregated()[name])))
      : undefined;
  const properties = new Map<string, Operand>([
    ['superstep', numberOperand(superstep)],
    ['outDegree', facts.degree(vertex, 'outDegrees')],
    ['inDegree', facts.degree(vertex, 'inDegrees')],
    ['aggregated', { kind: 'host', name: "the aggregators' totals", get: total }],
    ['aggregate', { kind: 'method', call: ([name, value]) => tallies.add(name, value) }],
  ]);
  return { kind: 'host', name: 'the context', get: (property) => properties.get(property) };
}

interface Tally {
  /** 1 once something was added. */
  started: Local<'f64'>;
  total: Local<'f64'>;
}

/** The aggregators' running totals. What a vertex adds counts only once it has finished, for it may yet bail out. */
class Tallies {
  private readonly tallies = new Map<string, { address: number; running: Tally; finished: Tally }>();

  constructor(
    private readonly site: Site,
    private readonly layout: Layout,
    private readonly spec: ApplySpec,
  ) {}

  names(): string[] {
    return [...this.tallies.keys()];
  }

  add(nameOperand?: Operand, value?: Operand): void {
    const { site } = this;
    const { fn } = site;
    const name = nameOperand?.kind === 'constant' ? nameOperand.value : undefined;
    if (typeof name !== 'string' || !Object.hasOwn(this.spec.aggregators, name))
      throw new NotCompilable('it adds to an aggregator that it does not name plainly');
    if (value?.kind !== 'number')
      throw new NotCompilable(`it adds something other than a number to "${name}"`);
    const { started, total } = this.runningTally(name);
    const merge = (): void => {
      const merged = inline(site, this.spec.aggregators[name].merge, [numberOperand(total), value]);
      if (merged.kind !== 'number') throw new NotCompilable('it returns something other than a number');
      fn.set(total, merged.value);
    };
    fn.if(
      f64.ne(started, 0),
      () => asCallback(`the merge of the aggregator "${name}"`, merge),
      () => this.assign({ started, total }, { started: f64.const(1), total: value.value }),
    );
  }

  commit(): void {
    for (const { running, finished } of this.tallies.values()) this.assign(finished, running);
  }

  store(): void {
    for (const { address, finished } of this.tallies.values())
      storeValue(this.site.fn, [address, address + 8], i32.const(0), [finished.started, finished.total]);
  }

  private assign(target: Tally, { started, total }: Record<keyof Tally, F64>): void {
    this.site.fn.set(target.started, started);
    this.site.fn.set(target.total, total);
  }

  private runningTally(name: string): Tally {
    const { tallies } = this;
    const { fn } = this.site;
    if (!tallies.has(name)) {
      if (tallies.size === MOST_AGGREGATORS) throw new NotCompilable('it has too many aggregators');
      const address = this.layout.tallies + 16 * tallies.size;
      const load = (): Tally => ({
        started: fn.hoist(f64.load(0, address)),
        total: fn.hoist(f64.load(8, address)),
      });
      tallies.set(name, { address, running: load(), finished: load() });
    }
    return tallies.get(name)!.running;
  }
}
