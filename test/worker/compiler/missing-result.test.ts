import { passesOnMissingResult } from '../../../worker/compiler/missing-result';
import { evaluate } from './both-ways';

const HELPERS = `
  function forgetful(a) { a.x = 1; }
  const middle = (a) => forgetful(a);
  const tools = { forgetful };
  function search(list) { for (const item of list) if (item) return item; }
  function* generate(a) { yield a; }
  const endless = (a) => endless(a);
  const table = new Map();`;

test.each([
  ['(a) => forgetful(a)', true],
  ['(a) => { if (a) return forgetful(a); return a; }', true],
  ['(a) => { const next = a ? a : forgetful(a); return next; }', true],
  ['(a) => middle(a)', true],
  ['(a) => tools.forgetful(a)', true],
  ['(a) => { forgetful(a); return undefined; }', false],
  ['(a) => { a.forEach((b) => { return forgetful(b); }); return a.x; }', false],
  ['(a) => { let next = forgetful(a); next = a.x; return next; }', false],
  ['(forgetful) => forgetful()', false],
  ['(a) => search(a)', false],
  ['(a) => generate(a)', false],
  ['(a) => table.get(a)', false],
  ['(a) => endless(a)', false],
])('that %s passes on a missing result is %s', (source, expected) => {
  expect(passesOnMissingResult(evaluate(`${HELPERS} return ${source}`))).toBe(expected);
});
