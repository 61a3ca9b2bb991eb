import { readsOf } from '../../../worker/compiler/reads';
import { mayEndWithoutReturn, parameterCount } from '../../../worker/compiler/signature';
import { evaluate } from './both-ways';

const callbackOf = (source: string) => evaluate(`return ${source}`);

test.each([
  ['(edge) => edge.sendToDst(edge.srcAttr)', true, false],
  ['e=>{e.sendToDst(e?.dstAttr)}', false, true],
  ['function send($e) { $e.sendToDst($e.attr); }', false, false],
  ['{ sendMsg(edge) { const { srcAttr: rank } = edge; edge.sendToDst(rank); } }.sendMsg', true, false],
  ['({ dstId, srcAttr: { rank } = {} }) => [[dstId, rank]]', true, false],
  ['function* (edge) { yield [edge.dstId, 1]; }', false, false],
  ['(edge) => edge["dstAttr"] + other.srcAttr /* edge.srcAttr */ + "edge"', false, true],
  ['(edge) => edge.src\\u0041ttr', true, false],
  ['() => srcAttr', false, false],
])('%s needs only the values that it names', (source, src, dst) => {
  expect(readsOf(callbackOf(source))).toMatchObject({ src, dst });
});

test.each([
  '(edge) => send(edge)',
  '(edge) => edge[side + "Attr"]',
  '(t) => { const { age } = t[end]; return age; }',
  '(edge) => edge?.[name]',
  '(edge) => other[edge]',
  '(edge) => ({ ...edge })',
  '(edge) => ({ edge })',
  '(edge) => edge.valueOf().srcAttr',
  '(edge) => { const { attr, ...rest } = edge; use(rest); }',
  '(edge) => { let attr; use(({ attr } = edge)); }',
  '({ attr, ...rest }) => use(rest)',
  '({ [name]: value }) => use(value)',
  '(...all) => use(all)',
  '(edge = other) => edge.srcAttr',
  '(edge, same = edge) => use(same)',
  'function () { use(arguments[0]); }',
  '(edge) => eval(text)',
  '((edge) => edge.attr).bind(null)',
  'Object.assign((edge) => use(edge), { toString: () => "() => 1" })',
  'edge => (other) => other.x + use(edge)',
])('%s may read anything', (source) => {
  expect(readsOf(callbackOf(source))).toEqual({ src: true, dst: true, attr: true, loose: true });
});

test('sendToDst taken off its edge is noticed', () => {
  expect(readsOf((edge) => [1].forEach(edge.sendToDst)).loose).toBe(true);
  expect(readsOf(({ sendToDst }) => sendToDst(1)).loose).toBe(true);
  expect(readsOf((edge) => edge.sendToDst(1)).loose).toBe(false);
});

test('what is declared travels, and beyond that only what the source names', () => {
  expect(readsOf((edge) => edge.attr, 'all')).toMatchObject({ src: true, dst: true });
  expect(readsOf((edge) => edge.dstAttr, 'none')).toMatchObject({ src: false, dst: true });
  expect(readsOf((edge) => String(edge), 'src')).toMatchObject({ src: true, dst: false });
});

test('parameters with defaults and patterns are counted', () => {
  const sources = ['({ a }, b = 1) => a', '(a, ...rest) => a', '(a /* , b */) => [a, a]', 'Math.max'];
  expect(sources.map((source) => parameterCount(callbackOf(source)))).toEqual([2, 2, 1, 2]);
});

test.each([
  ['(a) => { a.x = 1; }', true],
  ['(a) => { if (a) return a; }', true],
  ['(a) => { if (a) return; return a; }', true],
  ['(a) => { switch (a) { case 1: return 2; } }', true],
  ['(a) => { while (true) { if (a) break; } }', true],
  ['(a) => undefined', false],
  ['(a) => { if (a) return undefined; else throw a; }', false],
  ['(a) => { a.forEach(() => { return; }); return a; }', false],
  ['(a) => { switch (a) { case 1: default: return 2; } }', false],
  ['(a) => { for (;;) { try { return a; } catch { a++; } } }', false],
])('that %s may end without a return is %s', (source, expected) => {
  expect(mayEndWithoutReturn(callbackOf(source))).toBe(expected);
});
