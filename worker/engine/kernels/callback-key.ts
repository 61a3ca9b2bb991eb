import { Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';

const GLOBAL_NAME = '__superstepCallback';

let session: Session | undefined;

/**
 * Names callbacks by where they were written, which is how V8 tells them apart when it inlines. Their text will
 * not do: two look-alikes in one kernel are not inlined, and one callback in two kernels is inlined badly.
 */
export function callbackKey(...callbacks: unknown[]): string {
  return callbacks.map((callback) => placeOf(callback) ?? String(callback)).join('\n');
}

/** Only the inspector knows. This session is within the process, opens no port, and answers at once. */
function placeOf(callback: unknown): string | undefined {
  if (typeof callback !== 'function') return undefined;
  if (!session) (session = new Session()).connect();
  const globals = runInThisContext('globalThis');
  let place: string | undefined;
  globals[GLOBAL_NAME] = callback;
  session.post('Runtime.evaluate', { expression: GLOBAL_NAME, objectGroup: GLOBAL_NAME }, (_error, found) =>
    session!.post(
      'Runtime.getProperties',
      { objectId: found.result.objectId!, ownProperties: true },
      (_error, all) => {
        const location = all.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
        place = location && JSON.stringify(location.value?.value);
      },
    ),
  );
  session.post('Runtime.releaseObjectGroup', { objectGroup: GLOBAL_NAME });
  delete globals[GLOBAL_NAME];
  return place;
}
