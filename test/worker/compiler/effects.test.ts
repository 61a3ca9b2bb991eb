import { effectsOf } from '../../../worker/compiler/effects';
import { evaluate } from './both-ways';

const effectsOfSource = (source: string) =>
  effectsOf(evaluate(`let kept, helper; const list = [], shared = {}; return ${source}`));

test.each([
  '(id, attr) => ({ ...attr, count: attr.count + 1, id })',
  '(id, attr) => { const copy = new Map(attr); copy.set(id, Math.max(attr.size, 1)); return copy; }',
  '(edge) => { for (const [key, far] of edge.srcAttr) if (!edge.dstAttr.has(key)) edge.sendToDst([key, far]); }',
  '({ srcAttr, sendToDst }) => sendToDst(srcAttr.filter((x) => x > 1))',
  '(id, attr) => [...attr].sort((a, b) => a - b)',
  '(id, attr, other) => other ?? undefined',
  '(id, attr) => { if (!attr) throw new Error(`no ${id}`); return helper(attr.x * 2) + 1; }',
])('%s needs no copies', (source) => {
  expect(effectsOfSource(source)).toEqual({ mayChange: false, mayShareCaptured: false });
});

test.each([
  '(attr) => { attr.x = 1; }',
  '(attr) => { attr.inner.x++; }',
  '(attr) => delete attr.x',
  '({ items }) => items.sort()',
  '(attr) => { [attr.x] = [1]; }',
  '(attr) => { for (attr.key in shared); }',
  '(attr) => { for (const item of attr) item.x = 1; }',
  '(attr) => attr.forEach((item) => item.clear())',
  '(attr) => attr.forEach(helper)',
  '(attr) => new Map(attr).get(1).push(2)',
  '(attr) => { ({ ...attr }).inner.x = 1; }',
  '(attr) => { const box = []; const same = box; same.push(attr); box[0].x = 1; }',
  '(attr) => { let late; for (let i = 0; i < 2; i++) { if (late) late.x = 1; late = attr; } }',
  '(attr) => { const get = () => attr; get().x = 1; }',
  '(attr) => { (shared.x ? shared : attr).y = 1; }',
  '(attr) => Object.assign(attr, shared)',
  '(attr) => attr[kept](1)',
  '(attr) => helper({ attr })',
  '(attr) => shared.get(attr)',
  '(attr) => { kept = attr; }',
  '(attr) => { { const list = []; } list.push(attr); }',
  '(...all) => all[0].add(1)',
  'function () { arguments[0].x = 1; }',
  '((Math) => (attr) => Math.abs(attr))({})',
  'Object.freeze',
])('%s may change what it is given', (source) => {
  expect(effectsOfSource(source).mayChange).toBe(true);
});

test.each([
  '() => shared',
  '() => ({ list })',
  '(attr) => attr ?? shared.inner',
  '() => helper()',
  '() => [...list]',
  '() => { const made = {}; kept = made; return made; }',
  '(attr) => { attr.list = list; }',
  '(attr) => attr.map(() => shared)',
])('%s may share a captured object', (source) => {
  expect(effectsOfSource(source).mayShareCaptured).toBe(true);
});
