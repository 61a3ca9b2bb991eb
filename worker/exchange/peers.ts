import * as grpc from '@grpc/grpc-js';
import { PeerService } from '../../shared/rpc/contracts';
import type { Member__Output } from '../../shared/rpc/generated/superstep/cluster/v1/Member';
import type { PeerServiceHandlers } from '../../shared/rpc/generated/superstep/cluster/v1/PeerService';
import { createServer, dial, listen, tokenMetadata } from '../../shared/rpc/grpc';
import type { Security } from '../../shared/rpc/security';
import { hostAndPort } from '../../shared/rpc/transport';
import { Link } from './link';

const STALL_CHECK_MS = 1000;

export interface PeerSettings {
  job: string;
  epoch: number;
  /** The job process listens for peers on a free port of this host. */
  listenHost: string;
  /** The host that peers are told. */
  advertiseHost: string;
  security: Security;
}

export interface PeerEvents {
  onBroken(worker: string, reason: string): void;
  /** This task has been idle for a while, and nothing has moved on the links it waits for. */
  onStalled(waitingFor: string[]): void;
}

/** The gRPC streams between this task and the others of its epoch. */
export class Peers {
  /** By position in the member list. A peer may call before this task has learned that list. */
  private readonly links = new Map<number, Link>();

  constructor(private readonly settings: PeerSettings) {}

  /** Starts serving, and returns the address that peers should dial. */
  async serve(): Promise<string> {
    const { security, job, epoch, listenHost, advertiseHost } = this.settings;
    const handlers: PeerServiceHandlers = {
      Pull: (call) => {
        const { task, member } = call.request;
        if (task?.job === job && task.epoch === epoch) this.link(member).attach(call);
        else call.emit('error', { code: grpc.status.FAILED_PRECONDITION, details: 'another job or epoch' });
      },
    };
    const server = createServer(security);
    server.addService(PeerService.service, handlers);
    return hostAndPort(advertiseHost, await listen(server, hostAndPort(listenHost, 0), security));
  }

  /** Returns the link to each other member, by its position. */
  connect(members: readonly Member__Output[], self: number, events: PeerEvents): Map<number, Link> {
    const { security, job, epoch } = this.settings;
    members.forEach(({ worker, address }, member) => {
      if (member === self) return;
      const link = this.link(member);
      dial(PeerService, address, security)
        .pull({ task: { job, epoch }, member: self }, tokenMetadata(security))
        .on('data', (message) => link.accept(message))
        .on('error', (error) => events.onBroken(worker, error.message))
        .on('end', () => events.onBroken(worker, 'its stream ended'));
    });
    this.watchForStalls(members, events);
    return this.links;
  }

  private link(member: number): Link {
    if (!this.links.has(member)) this.links.set(member, new Link());
    return this.links.get(member)!;
  }

  /** A link waits only once all of this task's threads wait for it, so a task that computes reports no stall. */
  private watchForStalls(members: readonly Member__Output[], events: PeerEvents): void {
    let movedBefore = 0;
    let loopBefore = performance.eventLoopUtilization();
    setInterval(() => {
      const links = [...this.links];
      const moved = links.reduce((sum, [, link]) => sum + link.bytesSent + link.bytesReceived, 0);
      const idle = performance.eventLoopUtilization(loopBefore).utilization < 0.5;
      const waitingFor = links.filter(([, link]) => link.waiting).map(([member]) => members[member].worker);
      if (idle && moved === movedBefore && waitingFor.length > 0) events.onStalled(waitingFor);
      movedBefore = moved;
      loopBefore = performance.eventLoopUtilization();
    }, STALL_CHECK_MS).unref();
  }
}
