import { inlineEachReturn } from '../../../worker/compiler/inline/inline';
import {
  NotCompilable,
  numberOperand,
  recordOperand,
  type Operand,
} from '../../../worker/compiler/inline/operand';
import { f64 } from '../../../worker/compiler/wasm/instructions';
import { ModuleBuilder } from '../../../worker/compiler/wasm/module-builder';
import { AWKWARD_NUMBERS, compile, evaluate, interpret, spell, THROWS } from './both-ways';

const SURROUNDINGS = `
  const k = 3, on = true, off = false, mode = 'max', absent = undefined, lookup = new Map(), list = [4, 5];
  const options = { rate: 0.25, inner: { limit: 2 }, get slow() { return 1; } }, ZERO = { x: 0, y: 0 };
  let total = 0;
  const twice = (x) => 2 * x, bound = twice.bind(null), helpers = { twice, half(x) { return x / 2; } };
  function clamp(x, low = 0, high = k) { return x < low ? low : x > high ? high : x; }
  function bump(r) { 'use strict'; r.x += k - 2; return r; }
  function fail() { throw new Error('no'); }
  function factorial(n) { return n < 2 ? 1 : n * factorial(n - 1); }
`;
const callbackOf = (source: string) => evaluate(`${SURROUNDINGS} return ${source}`);

function disagreements(source: string, inputs: unknown[][]): string[] {
  const callback = callbackOf(source);
  const compiled = compile(callback, ...inputs[0]);
  return inputs.filter((args) => spell(compiled(...args)) !== spell(interpret(callback, ...args))).map(spell);
}

const pairsOf = <T>(values: T[]): T[][] => values.flatMap((a) => values.map((b) => [a, b]));
const NUMBER_PAIRS = pairsOf(AWKWARD_NUMBERS);
const FEW_PAIRS = pairsOf([0, -0, 1, 2, -3, 4.5, NaN]);
const RECORD_PAIRS = pairsOf(pairsOf([-0, 1, 2, NaN]).map(([x, y]) => ({ x, y })));

test.each('+ - * / % ** & | ^ << >> >>> < <= > >= == != === !== && || ??'.split(' '))(
  'a %s b has the bits that JavaScript gives',
  (operator) => expect(disagreements(`(a, b) => a ${operator} b`, NUMBER_PAIRS)).toEqual([]),
);

test('every function of Math but random has the bits that JavaScript gives', () => {
  const names = Object.getOwnPropertyNames(Math).filter((name) => typeof Math[name] === 'function');
  for (const name of names.filter(
    (name) => name !== 'random' && name !== 'f16round' && name !== 'sumPrecise',
  )) {
    const inputs = Math[name].length === 1 ? AWKWARD_NUMBERS.map((a) => [a]) : NUMBER_PAIRS;
    expect([name, disagreements(`Math.${name}`, inputs)]).toEqual([name, []]);
  }
});

test.each([
  '(a) => [-a, +a, ~a, !a, !!a, a ** 2, Math.pow(a, 0.5), a % 2, typeof a === "number"]',
  '(a) => [isFinite(a), isNaN(a), Number.isFinite(a), Number.isNaN(a), Number.isInteger(a), Number.isSafeInteger(a)]',
  '(a) => [Object.is(a, -0), Object.is(a, NaN), Boolean(a), Number(a > 1), a == true, a === true, a == null]',
  '(a) => [Math.min(), Math.max(a), Math.max(a, 1, ...list), Math.PI * a, Number.EPSILON, -Infinity, NaN]',
  '(a) => { let h = Math.imul(a ^ (a >>> 16), 0x45d9f3b); h ^= h >>> 15; return (h >>> 0) / 2 ** 32; }',
])('%s has the bits that JavaScript gives', (source) => {
  expect(
    disagreements(
      source,
      AWKWARD_NUMBERS.map((a) => [a]),
    ),
  ).toEqual([]);
});

test.each([
  '(a, b) => { if (a < b && !(a === 0 || b > 3)) return a; else if (b) return b; return k; }',
  '(a, b) => { let x; if (a) x = 1; else x = b; const old = x; x += 2; return old * x++ + --x; }',
  '(a, b) => { [a, b] = [b, a]; a ||= 5; b &&= 6; return a - b; }',
  '(a, b) => { let sum = 0; for (let i = 0; i < 5; i++) { if (i === a) continue; if (i > b) break; sum += i; } return sum; }',
  '(a, b) => { let n = 0; do n++; while (n < a); while (true) { if (!(n < b)) return n; n *= 2; } }',
  '(a, b) => { switch (a) { case 1: b++; case 2: return b; default: b *= 2; case 0: b -= 7; break; case b: b = 9; } return b; }',
  'function (a, b) { for (var i = 0, sum = b; i < a; i++) sum += scaled(i); return sum; function scaled(x) { return x * sum; } }',
  '(a, b) => { const add = (x) => { b += x; }; add(a); { const a = 10; add(a); } return b; }',
  '(a, b) => clamp(a) + clamp(b, undefined, 1) + (0, helpers.twice)(a) + helpers.half(b)',
  '(a, b) => options.rate * a + options.inner.limit + list[1] + list.length + (absent?.x.y ?? b) + (options.none ?? 1)',
  '(a, b) => (off ? lookup.get(a) : mode === "max" && on ? Math.max(a, b) : "never")',
  '(a, b) => { const { min } = Math; const { rate, none = b } = options; return min(a, rate, none); }',
  '(...both) => { const [first, ...rest] = both; return { first, count: rest.length, ok: first > 0, 1: void 0 }; }',
  '(a, b) => { if (a < 0) throw new Error(`negative: ${a}`); return b > 1 ? fail() : b; }',
  '{ method(a, b) { return a - b; } }.method',
])('%s agrees with JavaScript', (source) => {
  expect(disagreements(source, FEW_PAIRS)).toEqual([]);
});

test.each([
  '(a, b) => (a.x < b.x || (a.x === b.x && a.y < b.y) ? a : b)',
  '({ x, y: renamed }, { y, z = 4 }) => ({ y, x: x + renamed + z })',
  '(a, b) => ({ ...a, x: b.x, z: 1, ...(b.y ? ZERO : b) })',
  '(a, { x, ...rest }) => ({ ...rest, x })',
  '(a, b) => { if (a.x < b.x) return a; a.x = b.x; a.y += b.y; return a; }',
  '(a, b) => { const same = a, before = a.x, copy = { ...a }; bump(same).y = b.y; return [a, before, copy]; }',
  '(a, b) => { let best = a; const first = best; if (b.x < best.x) best = b; return [first, best]; }',
  '(a, b) => { a = { x: a.y, y: a.x }; a = { x: a.y, y: a.x + b.x }; return a; }',
  '(a, b) => { for (let i = 0; i < 3; i++) a.x += b.y; return a.x > 3 ? a : ZERO; }',
  '(a, b) => a.x + (a.x = b.x) + bump(a).x + a.missing',
])('%s agrees with JavaScript on records', (source) => {
  expect(disagreements(source, RECORD_PAIRS)).toEqual([]);
});

test.each([
  ['(a) => lookup.get(a.x)', 'it calls Map.get'],
  ['(a) => Math.random()', 'it calls Math.random'],
  ['(a) => bound(a.x)', 'it calls bound'],
  ['(a) => (total += a.x)', 'it assigns to the captured variable total'],
  ['(a) => { ZERO.x = a.x; }', 'it changes the captured ZERO'],
  ['(a) => options.slow', 'it uses options.slow, whose value cannot be read beforehand'],
  ['(a) => notDefined', 'it uses notDefined, whose value cannot be read beforehand'],
  ['(a) => factorial(a.x)', 'it calls itself'],
  ['(a) => list[a.x]', 'it looks up a property by a number'],
  ['(a) => new Set([a.x])', 'it makes a new Set'],
  ['(a) => "x" + a.x', 'it computes with a string'],
  ['(a) => { if (a.x) return a; }', 'it gives { x, y } in one place and undefined in another'],
  ['(a) => (a.x ? a : { y: 1, x: 2 })', 'it gives { x, y } in one place and { y, x } in another'],
  ['(a) => { a.z = 1; return a; }', 'it adds the field z to { x, y }'],
  ['(a) => { let v; if (a.x) v = 1; return v; }', 'it may read variable v before giving it a value'],
  ['(a) => { const v = w; const w = 1; return v; }', 'it reads w before its declaration'],
  ['(a) => { const v = 1; v = 2; return v; }', 'it assigns to the constant v'],
  ['(a, b) => a === b', 'it compares { x, y }'],
  [
    '(a, b) => { const c = a.x ? a : b; c.y = 1; return a; }',
    'it changes a record that it also chooses or reassigns',
  ],
  [
    '(a, b) => { const c = a.x ? a : b; a.y = 1; return c; }',
    'it changes a record that it also chooses or reassigns',
  ],
  [
    '(a, b) => { let c = b, sum = 0; while (sum < 9) { a.x++; sum += c.x; c = a; } return sum; }',
    'it changes a record that it also chooses or reassigns',
  ],
  ['function () { return arguments[0]; }', 'it uses arguments, eval or with'],
  ['() => fail()', 'it always throws'],
])('%s is refused: %s', (source, reason) => {
  const attempt = () => compile(callbackOf(source), { x: 1, y: 2 }, { x: 1, y: 2 });
  expect(attempt).toThrow(NotCompilable);
  expect(attempt).toThrow(new Error(reason));
});

test('a shadowed Math is not Math', () => {
  const callback = evaluate(
    'const Math = { min: (a, b) => a + b }, Infinity = 4; return (a) => Math.min(a, Infinity)',
  );
  expect(compile(callback, 0)(1)).toBe(5);
});

test('a function without a probe is compiled only if it captures nothing', () => {
  expect(compile(new Function('a', 'return a + 1'), 0)(1)).toBe(2);
  expect(() => compile(new Function('a', 'return Math.abs(a)'), 0)).toThrow('it uses Math');
});

test('captured numbers are no part of the code, and a refresh reads them again', () => {
  const settings = { offset: 10, negate: false };
  let scale = 2;
  const callback = (a: number) => (settings.negate ? -a : a * scale + settings.offset);
  const compiled = compile(callback, 0);
  expect(compiled(1)).toBe(12);
  [scale, settings.offset] = [3, 20];
  expect([compiled.refresh(), compiled(1)]).toEqual([true, 23]);
  expect(compile(callback, 0).bytes).toEqual(compiled.bytes);
  settings.negate = true;
  expect(compiled.refresh()).toBe(false);
});

test('a throw bails out', () => {
  const compiled = compile(callbackOf('(a) => (a < 0 ? fail() : a)'), 0);
  expect([compiled(1), compiled(-1)]).toEqual([1, THROWS]);
});

describe('a callback on an edge', () => {
  /** What it sends to the destination, on an edge with text ids whose source holds `{ x: 5, y: 7 }`. */
  function sentBy(source: string): number {
    const module = new ModuleBuilder();
    module.export('run', {}, 'f64', (fn) => {
      const sent = fn.declare('f64');
      const send = (message: Operand) => fn.set(sent, f64.add(sent, message['value']));
      const properties: Record<string, Operand> = {
        dstId: { kind: 'opaque', reason: 'it computes with a text id', tag: 'dst' },
        attr: numberOperand(f64.const(2)),
        srcAttr: recordOperand(['x', 'y'], [f64.const(5), f64.const(7)]),
        sendToDst: { kind: 'method', call: ([message]) => send(message) },
      };
      const edge: Operand = { kind: 'host', name: 'the edge', get: (name) => properties[name] };
      inlineEachReturn({ fn, bailOut: () => fn.return(-1) }, callbackOf(source), [edge], (returned) => {
        for (const { items } of returned['items'] ?? []) if (items[0].tag === 'dst') send(items[1]);
      });
      fn.return(sent);
    });
    return module.instantiate(new WebAssembly.Memory({ initial: 1 })).functions.run();
  }

  test.each([
    ['(e) => e.sendToDst(e.srcAttr.x * e.attr)', 10],
    ['({ srcAttr: { y }, sendToDst }) => { sendToDst(y); y > 9 && sendToDst(1); }', 7],
    ['(e) => (e.attr > 1 ? [[e.dstId, 3], [e.dstId, 1]] : [])', 4],
    ['(e) => { const { dstId, attr } = e; if (attr > 2) return [[dstId, 3]]; return []; }', 0],
  ])('%s sends %d', (source, sent) => expect(sentBy(source)).toBe(sent));

  test.each([
    ['(e) => e.sendToDst(e.dstId % 2)', 'it computes with a text id'],
    ['(e) => { e.srcAttr.x = 1; }', 'it changes srcAttr of the edge'],
    ['(e) => e.weight', 'it uses weight of the edge'],
  ])('%s is refused: %s', (source, reason) => expect(() => sentBy(source)).toThrow(reason));
});
