import fc from 'fast-check';
import { AWKWARD_NUMBERS, compile, evaluate, interpret, spell } from './both-ways';
import { choices, propertyRuns, SURROUNDINGS, Writer } from './programs';

const number = fc.oneof(fc.constantFrom(...AWKWARD_NUMBERS), fc.integer({ min: -2, max: 3 }), fc.double());
const record = fc.tuple(number, number).map(([x, y]) => ({ x, y }));
const calls = fc.array(fc.tuple(number, number, record, record), {
  minLength: 1,
  maxLength: 12,
  size: 'max',
});

test('a random callback gives the same bits compiled as in JavaScript', () => {
  const runs = propertyRuns(300);
  let refused = 0;
  fc.assert(
    fc.property(choices, calls, (chosen, argumentLists) => {
      const writer = new Writer(chosen);
      const body = writer.body(
        { numbers: ['a', 'b'], variables: ['a', 'b'], records: ['p', 'q'], changeable: ['p', 'q'] },
        // The records are copied out, so that every change to them shows.
        {
          result: (reach) =>
            `[${writer.number(reach)}, ${writer.condition(reach)}, { ...${writer.record(reach)} }, a, b, { ...p }, { ...q }, { ...${reach.records.at(-1)} }]`,
        },
      );
      const callback = evaluate(`${SURROUNDINGS} return (a, b, p, q) => ${body}`);
      let compiled;
      try {
        compiled = compile(callback, ...argumentLists[0]);
      } catch (error) {
        if (!/also chooses or reassigns|always throws/.test(error.message))
          throw new Error(body, { cause: error });
        return void refused++;
      }
      for (const args of argumentLists) {
        expect([body, spell(compiled(...args))]).toEqual([body, spell(interpret(callback, ...args))]);
      }
    }),
    runs,
  );
  expect(refused).toBeLessThan(runs.numRuns / 2);
}, 3_600_000);
