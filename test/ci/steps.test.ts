import { join } from 'node:path';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';

function run(script: string) {
  const args = ['-euc', `source "$0"; ${script}`, join(REPOSITORY, '.ci', 'steps.sh')];
  return new TestProcess('bash', args, { cwd: temporaryFolder() }).outcome;
}

test('lanes run side by side, and the output of each stays in one piece', async () => {
  const outcome = await run(`mkfifo meeting
    first() { echo a; cat meeting; echo c; }
    second() { echo d; echo b >meeting; echo e; }
    together first second; echo next`);
  expect(outcome).toMatchObject({ status: 0, stdout: 'a\nb\nc\nd\ne\nnext\n' });
});

test.each(['bad good', 'good bad'])('a failing step ends its lane and the run: %s', async (lanes) => {
  const { status, stdout } = await run(`good() { echo fine; }
    complain() { echo reason >&2; return 3; }
    bad() { step complain; echo unreached; }
    together ${lanes}; echo unreached`);
  expect(status).toBe(1);
  expect(stdout.trim().split('\n').sort()).toEqual(['--- complain', '--- failed: bad', 'fine', 'reason']);
});
