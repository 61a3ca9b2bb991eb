import type { Server } from '@grpc/grpc-js';
import { ClusterService, JobService } from '../../shared/rpc/contracts';
import { createServer, listen } from '../../shared/rpc/grpc';
import type { Security } from '../../shared/rpc/security';
import { SHUTDOWN_GRACE_MS, type Handlers, type Listener } from '../../shared/rpc/transport';

export interface MasterListener extends Listener {
  /** Sets the answer to health checks, where they are served. */
  setServing?(isServing: boolean): void;
}

/** Only a public master has reflection and health checks: nobody else can call a local run, which has no time to spare. */
export async function serveGrpc(
  address: string,
  handlers: Handlers,
  security: Security,
  { isPublic }: { isPublic: boolean },
): Promise<MasterListener> {
  const server = createServer(security);
  server.addService(JobService.service, handlers.JobService);
  server.addService(ClusterService.service, handlers.ClusterService);
  const setServing = isPublic ? addStandardServices(server) : undefined;
  return { port: await listen(server, address, security), setServing, close: () => shutDown(server) };
}

function addStandardServices(server: Server): (isServing: boolean) => void {
  (require('./reflection') as typeof import('./reflection')).addReflection(server);
  return (require('./health') as typeof import('./health')).addHealth(server);
}

async function shutDown(server: Server): Promise<void> {
  const timer = setTimeout(() => server.forceShutdown(), SHUTDOWN_GRACE_MS);
  await new Promise((resolve) => server.tryShutdown(resolve));
  clearTimeout(timer);
}
