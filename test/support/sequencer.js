// Jest starts with the longest files, but on a fresh machine it can only go by their size. A short file that starts
// many processes would then run last, beside an idle core.
const { default: Sequencer } = require('@jest/test-sequencer');

const STARTS_PROCESSES = /test\/(algorithms|cli|compatibility|docs|public-data|recovery)\//;

module.exports = class extends Sequencer {
  async sort(tests) {
    const rank = ({ path }) => (STARTS_PROCESSES.test(path) ? 0 : 1);
    return (await super.sort(tests)).toSorted((a, b) => rank(a) - rank(b));
  }
};
