import { keysRead } from '../../../worker/compiler/keys-read';
import { evaluate } from './both-ways';

const keysOf = (source: string) => keysRead(evaluate(`return ${source}`), 1);

test.each([
  ['(g, p) => p.a + p["b"]', 'a,b'],
  ['async (g, p) => { const o = { ...defaults, ...p }; return g.map(() => o.a ?? o?.b); }', 'a,b'],
  ['(g, p = {}) => { const { a, b: c = 1 } = { z: 1, ...p }; return a + c; }', 'a,b'],
  ['(g, { a, ...rest }) => { const o = { ...rest }, same = o; return same.b; }', 'a,b'],
  ['(g, p) => Object.assign({}, defaults, p).a', 'a'],
  ['(g, p) => { const o = { ...p }; }', ''],
])('%s reads the keys [%s]', (source, keys) => {
  expect([...keysOf(source)].sort().join()).toBe(keys);
});

test.each([
  '(g, p) => { const o = { ...p }; return o[g.name]; }',
  '(g, p) => { const { [g.name]: a } = { ...p }; }',
  '(g, p) => run(g, { ...defaults, ...p })',
  '(g, p) => { const o = { ...p }; return Object.entries(o); }',
  '(g, p) => { const o = { ...p }; return { o }; }',
  '(g, p) => { const o = { ...p }; for (const key in o) use(key); }',
  '(g, p) => { const o = { ...p }; return o.hasOwnProperty("a"); }',
  '(g, p) => ({ ...p })',
  '(g, p) => { settings = { ...p }; }',
  '(g, p) => Object.assign(settings, p).a',
  '(g, p) => ({ ...p, get a() { return this.b; } }).a',
  'function (g, p) { return { ...arguments[1] }.a; }',
  '(...all) => all[1].a',
  '((g, p) => p.a).bind(null)',
])('%s may read any key', (source) => {
  expect(keysOf(source)).toBeUndefined();
});
