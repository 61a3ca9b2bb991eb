import { f64, f64x2, i32, v128 } from '../../../worker/compiler/wasm/instructions';
import { ModuleBuilder } from '../../../worker/compiler/wasm/module-builder';

const memoryOf = (...values: number[]) => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  new Float64Array(memory.buffer).set(values);
  return memory;
};

test('a loop skips, stops, loads at an offset and stores', () => {
  const module = new ModuleBuilder();
  module.export('sum', { end: 'i32', stop: 'f64' }, 'f64', (fn, { end, stop }) => {
    const total = fn.local(f64.const(0));
    fn.for(0, end, 8, (at, next, done) => {
      const value = fn.local(f64.load(at, 8));
      fn.jumpIf(f64.lt(value, 0), next);
      fn.if(
        f64.eq(value, stop),
        () => fn.jump(done),
        () => fn.set(total, f64.add(total, value)),
      );
    });
    fn.do(f64.store(0, total, 800));
    fn.return(fn.call(Math.pow, total, 2));
  });
  const memory = memoryOf(100, 1, -5, 2, 4, 8);
  const { sum } = module.instantiate(memory).functions;
  expect([sum(0, NaN), sum(40, NaN), sum(40, 4)]).toEqual([0, 225, 9]);
  expect(new Float64Array(memory.buffer)[100]).toBe(3);
});

test.each([0, 63, 64, -64, -65, 8191, 8192, 2 ** 31 - 1, -(2 ** 31)])(
  'the constant %d is encoded',
  (value) => {
    const module = new ModuleBuilder();
    module.export('get', {}, 'i32', (fn) => fn.return(i32.const(value)));
    expect(module.instantiate(memoryOf()).functions.get()).toBe(value);
  },
);

test('two doubles are computed side by side', () => {
  const module = new ModuleBuilder();
  module.export('scale', {}, undefined, (fn) =>
    fn.do(v128.store(0, f64x2.mul(v128.load(0), f64x2.splat(3)))),
  );
  const memory = memoryOf(1, 2, 4);
  module.instantiate(memory).functions.scale();
  expect([...new Float64Array(memory.buffer, 0, 3)]).toEqual([3, 6, 4]);
});

test('a refresh reads the inputs again, and fails once one is no number or an assumption is false', () => {
  let [input, holds]: [unknown, boolean] = [1, true];
  const module = new ModuleBuilder();
  module.export('get', {}, 'f64', (fn) => fn.return(fn.hoist(module.input(() => input))));
  module.assume(() => holds);
  const { functions, refresh } = module.instantiate(memoryOf());
  input = 2;
  expect([functions.get(), refresh(), functions.get()]).toEqual([1, true, 2]);
  holds = false;
  expect(refresh()).toBe(false);
  [input, holds] = ['2', true];
  expect(refresh()).toBe(false);
});
