import { join } from 'node:path';
import { loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { PACKAGE_ROOT } from '../installation';
import type { ProtoGrpcType as ClusterPackage } from './generated/cluster';
import type { ProtoGrpcType as JobsPackage } from './generated/jobs';

/** The options match those of `npm run generate`. Ids travel as text, so 64-bit fields are only counts. */
export const packageDefinition = loadSync(['superstep/v1/jobs.proto', 'superstep/cluster/v1/cluster.proto'], {
  includeDirs: [join(PACKAGE_ROOT, 'proto')],
  longs: Number,
  enums: String,
  defaults: true,
  oneofs: true,
});

const { superstep } = loadPackageDefinition(packageDefinition) as unknown as JobsPackage & ClusterPackage;

export const { JobService } = superstep.v1;
export const { ClusterService, PeerService } = superstep.cluster.v1;
