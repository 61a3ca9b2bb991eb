// Random callbacks as source text. A list of numbers makes every choice, so a failure shrinks to a short program.

import fc from 'fast-check';
import { AWKWARD_NUMBERS } from './both-ways';

/**
 * `COMPILER_RUNS=100` tries a hundred times as many programs, and `COMPILER_SEED` others. `COMPILER_SHRINK=1` looks
 * for a shorter program that fails too, which can take a minute.
 */
export function propertyRuns(usual: number) {
  const { COMPILER_RUNS = 1, COMPILER_SEED = 1, COMPILER_SHRINK } = process.env;
  return {
    numRuns: usual * Number(COMPILER_RUNS),
    seed: Number(COMPILER_SEED),
    endOnFailure: !COMPILER_SHRINK,
  };
}

export const choices = fc.array(fc.noBias(fc.nat(9999)), { maxLength: 400, size: 'max' });

/** What the programs capture. */
export const SURROUNDINGS = `
  const k = 0.85, on = true, off = false, settings = { limit: 3, start: { x: -0, y: 7 } };
  const square = (v) => v * v;
  function clamp(v, low = -5, high = settings.limit) { if (v < low) return low; return v > high ? high : v; }
  const swapped = ({ x, y }) => ({ x: y, y: x });
  const nearer = (p, q) => (p.x <= q.x ? p : q);
  function shift(p, by) { p.x += by; return p; }
`;

/** The expressions that are in reach. Every record is `{ x, y }`. */
export interface Reach {
  numbers: string[];
  records: string[];
  /** The numbers that may be assigned to, and the records that may be changed or replaced. */
  variables?: string[];
  changeable?: string[];
  replaceable?: string[];
  inLoop?: boolean;
}

export interface Style {
  /** Leaves out what the compiler may refuse or bail out of. */
  alwaysCompiles?: boolean;
  /** Statements that only this callback may make. */
  effect?: (reach: Reach) => string;
  result: (reach: Reach) => string;
}

const OPERATORS = '+ - * / + - * % ** & | ^ << >> >>> && || ??'.split(' ');
const COMPARISONS = '< <= > >= === !== == !='.split(' ');
const OF_ONE = 'abs floor ceil round trunc sqrt sign fround exp log sin clz32'.split(' ');
const OF_TWO = 'min max min max pow atan2 hypot imul'.split(' ');
const TESTS = 'isNaN isFinite Number.isInteger Number.isSafeInteger Boolean'.split(' ');

export class Writer {
  private used = 0;
  private names = 0;

  constructor(private readonly choices: number[]) {}

  /** Once the choices are used up it takes the first option, which must end the recursion. */
  pick<T>(options: readonly T[]): T {
    return options[(this.choices[this.used++] ?? 0) % options.length];
  }

  number(reach: Reach, depth = 3): string {
    const number = () => this.number(reach, depth - 1);
    const leaves = [
      () => this.pick(reach.numbers),
      () => this.pick(reach.numbers),
      () => `${this.pick([...reach.records, 'settings.start'])}.${this.pick(['x', 'y'])}`,
      () => this.pick(['1', '2', '0.1', 'k', 'settings.limit', literalOf(this.pick(AWKWARD_NUMBERS))]),
    ];
    if (depth <= 0) return this.pick(leaves)();
    return this.pick([
      ...leaves,
      ...Array(4).fill(() => `(${number()} ${this.pick(OPERATORS)} ${number()})`),
      () => `(${this.pick(['-', '+', '~'])}${number()})`,
      () => `Math.${this.pick(OF_ONE)}(${number()})`,
      () => `Math.${this.pick(OF_TWO)}(${number()}, ${number()})`,
      () => `(${this.condition(reach, depth - 1)} ? ${number()} : ${number()})`,
      () => `(+${this.condition(reach, depth - 1)})`,
      () => this.pick([() => `square(${number()})`, () => `clamp(${number()}, ${number()})`])(),
      () => `${this.record(reach, depth - 1)}.y`,
      () => this.assignment(reach, depth - 1),
    ])();
  }

  condition(reach: Reach, depth = 2): string {
    const condition = () => this.condition(reach, depth - 1);
    const comparison = () =>
      `(${this.number(reach, depth - 1)} ${this.pick(COMPARISONS)} ${this.number(reach, depth - 1)})`;
    if (depth <= 0) return comparison();
    return this.pick([
      ...Array(4).fill(comparison),
      () => `(${condition()} ${this.pick(['&&', '||', '==='])} ${condition()})`,
      () => `(!${this.pick([condition, () => this.number(reach, depth - 1)])()})`,
      () => `${this.pick(TESTS)}(${this.number(reach, depth - 1)})`,
      () => this.pick(['on', 'off']),
    ])();
  }

  record(reach: Reach, depth = 2): string {
    const [number, record] = [() => this.number(reach, depth - 1), () => this.record(reach, depth - 1)];
    const named = () => this.pick([...reach.records, 'settings.start']);
    if (depth <= 0) return named();
    return this.pick([
      named,
      named,
      () => `({ x: ${number()}, y: ${number()} })`,
      () => `({ ...${record()}, ${this.pick(['x', 'y'])}: ${number()} })`,
      () => `(${this.condition(reach, depth - 1)} ? ${record()} : ${record()})`,
      () => `swapped(${record()})`,
      () => `nearer(${record()}, ${record()})`,
      () => `shift(${this.pick([`{ ...${named()} }`, ...(reach.changeable ?? [])])}, ${number()})`,
    ])();
  }

  body(reach: Reach, style: Style): string {
    return `{ ${this.statements(reach, style, 3, (inner) => `return ${style.result(inner)};`)} }`;
  }

  private assignment(reach: Reach, depth: number): string {
    const fields = (reach.changeable ?? []).flatMap((name) => [`${name}.x`, `${name}.y`]);
    const target = this.pick([...(reach.variables ?? []), ...fields, undefined]);
    if (!target) return this.number(reach, depth);
    const operator = this.pick(['=', '+=', '*=', '-=', '||=', '&&=', '|=', '++', '--']);
    if (operator === '++' || operator === '--')
      return this.pick([`(${target}${operator})`, `(${operator}${target})`]);
    return `(${target} ${operator} ${this.number(reach, depth)})`;
  }

  private statements(outer: Reach, style: Style, depth: number, last = (_: Reach) => ''): string {
    const reach = { variables: [], changeable: [], replaceable: [], ...structuredClone(outer) };
    const count = depth <= 0 ? 1 : this.pick([0, 1, 2, 3, 4]);
    return Array.from({ length: count }, () => this.statement(reach, style, depth)).join(' ') + last(reach);
  }

  /** Adds what it declares to `reach`. */
  private statement(reach: Reach, style: Style, depth: number): string {
    const name = `v${this.names++}`;
    const declare = (text: string, ...lists: string[][]) => (lists.forEach((list) => list.push(name)), text);
    const block = (inner = reach) => `{ ${this.statements(inner, style, depth - 1)} }`;
    const loopBody = () => block({ ...reach, numbers: [...reach.numbers, name], inLoop: true });
    const { numbers, records, variables, changeable, replaceable } = reach;
    const simple = [
      () => `${this.assignment(reach, 2)};`,
      () => declare(`const ${name} = ${this.number(reach)};`, numbers),
      () => declare(`let ${name} = ${this.number(reach)};`, numbers, variables),
      () => declare(`const { y: ${name} } = ${this.record(reach)};`, numbers),
      () => declare(`const ${name} = ${this.record(reach)};`, records),
      () => declare(`let ${name} = ${this.record(reach)};`, records, replaceable),
      () => (replaceable.length > 0 ? `${this.pick(replaceable)} = ${this.record(reach)};` : ''),
      () => `if (${this.condition(reach)}) return ${style.result(reach)};`,
      () => (reach.inLoop ? `if (${this.condition(reach)}) ${this.pick(['break', 'continue'])};` : ''),
      ...Array(3).fill(() => style.effect?.(reach) ?? `${this.assignment(reach, 2)};`),
    ];
    const alias = () => this.pick([...changeable, `{ ...${this.record(reach)} }`]);
    const risky = [
      () => declare(`const ${name} = ${alias()};`, records, changeable),
      () => declare(`const ${name} = ${alias()}; ${name}.x++;`, records, changeable),
      () => declare(`const ${name} = nearer(${alias()}, ${alias()});`, records, changeable),
      () => `${this.pick(changeable)}.y -= 2;`,
      () => `if (${this.condition(reach)} && ${this.condition(reach)}) throw new Error('no');`,
    ];
    const nested = [
      () => `if (${this.condition(reach)}) ${block()}`,
      () => `if (${this.number(reach, 1)}) ${block()} else ${block()}`,
      () => `for (let ${name} = 0; ${name} < 3; ${name}++) ${loopBody()}`,
      () => `let ${name} = 0; do ${loopBody()} while (++${name} < 2);`,
      () =>
        `switch (${this.number(reach, 1)}) { case 0: ${block()} case 1: ${block()} break; default: ${block()} }`,
    ];
    return this.pick([...simple, ...(style.alwaysCompiles ? [] : risky), ...(depth > 0 ? nested : [])])();
  }
}

function literalOf(value: number): string {
  return Object.is(value, -0) ? '(-0)' : `(${value})`;
}
