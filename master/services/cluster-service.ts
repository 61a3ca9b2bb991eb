import type * as grpc from '@grpc/grpc-js';
import { RELEASE } from '../../shared/installation';
import type { Logger } from '../../shared/log';
import type { ClusterServiceHandlers } from '../../shared/rpc/generated/superstep/cluster/v1/ClusterService';
import type { JoinResponse } from '../../shared/rpc/generated/superstep/cluster/v1/JoinResponse';
import type { RunResponse } from '../../shared/rpc/generated/superstep/cluster/v1/RunResponse';
import type { Leadership } from '../leadership';
import type { JoinRequest, RunRequest } from '../messages';
import { Refusal } from '../refusal';
import { taskKey, type Stream } from '../term/streams';
import type { Term } from '../term/term';
import { statusOf } from './status';

/** What becomes of a stream's messages, the first included, and of its end. */
interface Listener<Request> {
  onMessage(request: Request): void;
  /** `cleanly`: the other side said that it was done. */
  onClose(cleanly: boolean): void;
}

/** Turns the streams of daemons and tasks into events. A stream belongs to the term in which it opened. */
export function clusterService(leadership: Leadership, logger: Logger): ClusterServiceHandlers {
  return {
    Join: (call) => converse(call, logger, (first, stream) => join(leadership.term(), first, stream, logger)),
    Run: (call) => converse(call, logger, (first, stream) => run(leadership.term(), first, stream)),
  };
}

function join(
  term: Term,
  { register }: JoinRequest,
  stream: Stream<JoinResponse>,
  logger: Logger,
): Listener<JoinRequest> {
  if (!register?.worker) throw new Refusal('INVALID_ARGUMENT', 'a worker must register first');
  const { worker, host, release } = register;
  if (release !== RELEASE) {
    throw new Refusal('FAILED_PRECONDITION', `the master runs release ${RELEASE} and this worker ${release}`);
  }
  // A build from before threads has the same release number.
  if (register.threads === 0)
    throw new Refusal('FAILED_PRECONDITION', 'this worker is older than the master');
  if (term.streams.workers.has(worker)) throw new Refusal('INVALID_ARGUMENT', `${worker} has already joined`);
  term.streams.workers.set(worker, stream);
  term.handle({ type: 'workerJoined', register });
  logger.info({ worker, host }, 'worker joined');
  let isLeaving = false;
  return {
    onMessage({ taskEnded: ended, leaving }) {
      if (leaving) {
        isLeaving = true;
        logger.info({ worker, host }, 'worker leaving');
        return term.handle({ type: 'workerLeaving', worker });
      }
      if (ended?.task) return term.handle({ type: 'taskEnded', task: ended.task, worker, ended });
      // Answered here and not as an effect, so that a slow Redis does not make the master look dead.
      stream.send({ heartbeat: {} });
      term.handle({ type: 'heartbeat', worker });
    },
    onClose(cleanly) {
      term.streams.workers.delete(worker);
      logger.info({ worker, host }, cleanly || isLeaving ? 'worker left' : 'worker lost');
      term.handle({ type: 'workerLeft', worker, cleanly });
    },
  };
}

function run(term: Term, { hello }: RunRequest, stream: Stream<RunResponse>): Listener<RunRequest> {
  if (!hello?.task) throw new Refusal('INVALID_ARGUMENT', 'a task must say hello first');
  const { task, worker } = hello;
  const key = taskKey(task, worker);
  if (term.streams.tasks.has(key)) throw new Refusal('INVALID_ARGUMENT', `${key} has already said hello`);
  term.streams.tasks.set(key, stream);
  return {
    onMessage: (request) => term.handle({ type: 'taskSaid', task, worker, request }),
    onClose() {
      term.streams.tasks.delete(key);
      term.handle({ type: 'taskDisconnected', task, worker });
    },
  };
}

/** Hands the first message to `open`. However the stream ends, the listener hears of it once, and nothing after. */
function converse<Request, Response>(
  call: grpc.ServerDuplexStream<Request, Response>,
  logger: Logger,
  open: (first: Request, stream: Stream<Response>) => Listener<Request>,
): void {
  let listener: Listener<Request> | undefined;
  let isOpen = true;
  const close = (error?: unknown, cleanly = false): void => {
    if (!isOpen) return;
    isOpen = false;
    if (error) call.emit('error', statusOf(error, logger));
    else call.end();
    listener?.onClose(cleanly);
  };
  const stream: Stream<Response> = {
    send: (message) => void (isOpen && call.write(message)),
    close: (reason) => close(new Refusal('UNAVAILABLE', reason)),
  };
  call.on('data', (request: Request) => {
    try {
      if (isOpen) (listener ??= open(request, stream)).onMessage(request);
    } catch (error) {
      close(error);
    }
  });
  call.on('cancelled', () => close());
  // Node also ends a stream whose socket broke, just before it cancels it.
  call.on('end', () => setImmediate(() => close(undefined, !call.cancelled)));
}
