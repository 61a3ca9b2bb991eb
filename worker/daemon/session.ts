import type { Register } from '../../shared/rpc/generated/superstep/cluster/v1/Register';
import type { TaskEnded } from '../../shared/rpc/generated/superstep/cluster/v1/TaskEnded';
import type { TaskId__Output } from '../../shared/rpc/generated/superstep/cluster/v1/TaskId';
import type { JoinResponse__Output } from '../../shared/rpc/generated/superstep/cluster/v1/JoinResponse';
import type { Security } from '../../shared/rpc/security';
import { Code, type Status } from '../../shared/rpc/status';
import { transportTo } from '../../shared/rpc/transport';
import { BEAT_MS, SilenceWatch } from './silence';

/** A frozen master still accepts connections; the next one in the list should not wait long for its turn. */
const FIRST_ANSWER_MS = 3000;
const FAREWELL_MS = 500;

export interface SessionSettings {
  master: string;
  security: Security;
  register: Register;
  silenceMs: number;
  onJoined(): void;
  onStartTask(task: TaskId__Output): void;
  onStopTask(task: TaskId__Output): void;
}

export type SessionEnd = Status;

/** One membership: a Join stream to one master, with heartbeats both ways. */
export class Session {
  readonly ended: Promise<SessionEnd>;
  /** The master has answered, so it leads and has accepted this worker. */
  joined = false;
  private readonly call;
  private writable = true;

  constructor(settings: SessionSettings) {
    const { master, security, silenceMs } = settings;
    const transport = transportTo(master);
    const client = transport.dial('ClusterService', master, security);
    this.call = client.join(transport.metadata(security));

    const beat = (): void => {
      if (this.writable) this.call.write({ heartbeat: {} });
    };
    this.call.write({ register: settings.register });
    beat();
    const beats = setInterval(beat, BEAT_MS);

    this.ended = new Promise((resolve) => {
      let over = false;
      const end = (how: SessionEnd): void => {
        if (over) return;
        over = true;
        this.writable = false;
        clearInterval(beats);
        watch.stop();
        this.call.cancel();
        client.close();
        resolve(how);
      };
      const watch = new SilenceWatch(Math.min(FIRST_ANSWER_MS, silenceMs), (quietMs) =>
        end({ code: Code.UNAVAILABLE, details: `no answer for ${quietMs / 1000} s` }),
      );

      this.call.on('data', ({ startTask, stopTask }: JoinResponse__Output) => {
        if (!this.writable) return;
        watch.heard(silenceMs);
        if (!this.joined) {
          this.joined = true;
          settings.onJoined();
        }
        if (startTask) settings.onStartTask(startTask);
        if (stopTask) settings.onStopTask(stopTask);
      });
      this.call.on('error', end);
      this.call.on('status', ({ code, details }: Status) => end({ code, details }));
    });
  }

  report(taskEnded: TaskEnded): void {
    if (this.writable) this.call.write({ taskEnded });
  }

  /** Asks the master to move this worker's jobs away. It ends the stream when it has. */
  announceLeaving(): void {
    if (this.writable) this.call.write({ leaving: {} });
  }

  /** Ends the stream in order, so that the master can tell a worker that left from one that died. */
  async leave(): Promise<void> {
    if (this.writable) this.call.end();
    this.writable = false;
    const impatience = setTimeout(() => this.call.cancel(), this.joined ? FAREWELL_MS : 0);
    await this.ended;
    clearTimeout(impatience);
  }
}
