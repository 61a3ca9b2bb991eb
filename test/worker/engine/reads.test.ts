import { isLight, readsOf } from '../../../worker/compiler/reads';

const readsOfSource = (source) => readsOf({ toString: () => source });

test.each([
  ['(edge) => edge.sendToDst(edge.srcAttr)', true, false],
  ['e=>{e.sendToDst(e?.dstAttr)}', false, true],
  ['function send($e) { $e.sendToDst($e.attr); }', false, false],
  ['sendMsg(edge) { const { srcAttr: rank } = edge; edge.sendToDst(rank); }', true, false],
  ['({ dstId, srcAttr }) => [[dstId, srcAttr]]', true, false],
  ['function* (edge) { yield [edge.dstId, 1]; }', false, false],
])('%s needs only the values that it names', (source, src, dst) => {
  expect(readsOfSource(source)).toMatchObject({ src, dst });
});

test.each([
  '(edge) => send(edge)',
  '(edge) => edge[side + "Attr"]',
  '(edge) => edge?.[name]',
  '(edge) => ({ ...edge })',
  '(edge) => { const { attr, ...rest } = edge; use(rest); }',
  '({ attr, ...rest }) => use(rest)',
  '({ [name]: value }) => use(value)',
  '(...all) => use(all)',
  '(edge, same = edge) => use(same)',
  'function () { use(arguments[0]); }',
  'function () { [native code] }',
  'edge => (other) => other.x + use(edge)',
])('%s may read anything', (source) => {
  expect(readsOfSource(source)).toEqual({ src: true, dst: true, attr: true, loose: true });
});

test('sendToDst taken off its edge is noticed', () => {
  expect(readsOfSource('(edge) => list.forEach(edge.sendToDst)').loose).toBe(true);
  expect(readsOfSource('(edge) => edge.sendToDst(1)').loose).toBe(false);
});

test('a short callback without a condition is light', () => {
  expect(isLight('(edge) => edge.sendToDst(edge.srcAttr * edge.attr)')).toBe(true);
  expect(isLight('(edge) => { if (edge.attr > 0) edge.sendToDst(1); }')).toBe(false);
  expect(isLight(`(edge) => edge.sendToDst(${'edge.attr + '.repeat(20)}1)`)).toBe(false);
});
