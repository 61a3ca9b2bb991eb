type Step = () => unknown;

/** The innermost scope is last: the whole file, then the test that is running. */
const scopes: Step[][] = [[]];

/** Runs `step` when the current test ends; when called outside a test (in `beforeAll`), when the file ends. */
export function onCleanup(step: Step): void {
  scopes.at(-1)!.push(step);
}

export function openScope(): void {
  scopes.push([]);
}

/** Undoes things in reverse order, and goes on after a failure so that no process stays behind. */
export async function closeScope(): Promise<void> {
  const failures: unknown[] = [];
  for (const step of scopes.pop()!.reverse()) {
    try {
      await step();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
