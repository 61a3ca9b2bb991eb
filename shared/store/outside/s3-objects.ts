import { ClusterError } from '../../errors';
import { Bucket, describeS3Error } from '../../files/s3';
import { mayPass } from '../../files/s3-client';
import { StoreUnavailableError } from '../blob-store';
import type { Objects } from './objects';

/** Objects under one prefix of a bucket. None is uploaded in parts, which a killed writer would leave behind unseen. */
export class S3Objects implements Objects {
  private readonly bucket: Bucket;
  private readonly prefix: string;

  constructor(
    private readonly location: string,
    folder: string,
  ) {
    ({ bucket: this.bucket, key: this.prefix } = Bucket.at(`${location}/${folder}/`));
  }

  /** S3 has no folders to make. */
  async create(): Promise<void> {}
  async discard(): Promise<void> {}

  write(key: string, bytes: Buffer): Promise<void> {
    return this.explained(this.bucket.put(this.prefix + key, [bytes]));
  }

  read(key: string): Promise<Buffer | null> {
    return this.explained(this.bucket.read(this.prefix + key));
  }

  async list(prefix: string): Promise<string[]> {
    const objects = await this.explained(this.bucket.list(this.prefix + prefix));
    return objects.map(({ key }) => key.slice(this.prefix.length));
  }

  remove(key: string): Promise<void> {
    return this.explained(this.bucket.remove(this.prefix + key));
  }

  private explained<T>(request: Promise<T>): Promise<T> {
    return request.catch((error) => {
      const reason = describeS3Error(error, 'the master or worker');
      throw mayPass(error)
        ? new StoreUnavailableError(`the store ${this.location} does not answer: ${reason}`)
        : new ClusterError(`cannot use the store ${this.location}: ${reason}`);
    });
  }
}
