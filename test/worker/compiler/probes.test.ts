import { ProbedBundle } from '../../../worker/compiler/source/bundle';
import { readProbe, withProbes } from '../../../worker/compiler/source/probes';
import { runInNewContext } from 'node:vm';
import { evaluate } from './both-ways';

test('a probe changes neither name, arity, strictness nor result', () => {
  const { pair, strict } = evaluate(`
    const k = 3;
    const pair = (a, b) => (a, { sum: b + k });
    function strict() { 'use strict'
      return [this, k]; }
    return { pair, strict };`);
  expect([pair.name, pair.length, pair(1, 2), strict()]).toEqual(['pair', 2, { sum: 5 }, [undefined, 3]]);
});

test('a probe gives the captured variables, and runs nothing else', () => {
  const callback = evaluate(
    'let k = 1, runs = 0; return ({ a: [b] }, c = runs++) => { runs++; return b + k; }',
  );
  expect([readProbe(callback), readProbe(callback)]).toEqual(Array(2).fill({ k: 1, runs: 0 }));
});

test('the text of a function with a probe still runs elsewhere', () => {
  expect(runInNewContext(`(${evaluate('return (x) => Math.abs(x)')})(-2)`)).toBe(2);
});

test('functions that look alike differ in their text, and get their probes once', () => {
  const script = 'return [(x) => x, (x) => x]';
  expect(new Set(evaluate(script).map(String)).size).toBe(2);
  expect(withProbes(withProbes(script))).toBe(withProbes(script));
});

test('a column in a probed bundle leads back to the source', () => {
  const source = 'const k = () => f;\r\nconst f = (x) => k + ((y) => { return y + HERE; })(x);';
  const bundle = new ProbedBundle(source);
  const columnIn = (text: string) => text.split('\n')[1].lastIndexOf('HERE') + 1;
  expect(columnIn(bundle.code)).toBeGreaterThan(columnIn(source));
  expect(bundle.sourceColumn(2, columnIn(bundle.code))).toBe(columnIn(source));
});

describe('in a large bundle', () => {
  const library = `\n\n// node_modules/big/index.js\nvar lib = () => k;\n/*${' '.repeat(300_000)}*/`;

  test("only the job's own files get probes", () => {
    const { code } = new ProbedBundle(`var k = 1;${library}\n\n// job.ts\nvar own = () => k;\n`);
    const [lib, own] = new Function(`${code}; return [lib, own]`)();
    expect([readProbe(lib), readProbe(own)]).toEqual([1, { k: 1 }]);
  });

  test('so does a package that works on graphs, and a bundle that does not name its files', () => {
    const padding = `/*${' '.repeat(30_000)}*/`;
    for (const heading of ['\n\n// node_modules/ranks/index.js\n', '']) {
      const { code } = new ProbedBundle(`var k = 1;${heading}var sendMsg = () => k; ${padding}`);
      expect(readProbe(new Function(`${code}; return sendMsg`)())).toEqual({ k: 1 });
    }
  });

  test('a string that looks like a file is left alone', () => {
    const source = `${library}\nvar text = \`\n\n// a.ts\nvar f = () => k;\n\n// b.ts\n\`;`;
    expect(new ProbedBundle(source).code).toBe(source);
  });
});
