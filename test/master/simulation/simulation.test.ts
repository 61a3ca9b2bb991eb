import { runSchedule } from './schedule';

test('the first 100 fault schedules of `npm run simulate` are safe and complete after healing', () => {
  const tallies = Array.from({ length: 100 }, (_, index) => {
    try {
      return runSchedule(index + 1);
    } catch (cause) {
      throw new Error(`seed ${index + 1} failed`, { cause });
    }
  });

  // Faults that missed the jobs would prove nothing.
  expect(tallies.filter(({ resumedFromCheckpoint }) => resumedFromCheckpoint > 0).length).toBeGreaterThan(20);
  expect(tallies.filter(({ takeovers }) => takeovers > 0).length).toBeGreaterThan(25);
  expect(tallies.filter(({ handOvers }) => handOvers > 0).length).toBeGreaterThan(15);
  expect(tallies.filter(({ growths }) => growths > 0).length).toBeGreaterThan(3);
});

test('a seed always gives the same run', () => {
  const run = () => {
    const faults: string[] = [];
    return { tally: runSchedule(7, (line) => faults.push(line)), faults };
  };

  expect(run()).toEqual(run());
});
