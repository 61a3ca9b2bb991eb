import { UsageError } from '../errors';
import { Bucket, describeS3Error } from '../files/s3';
import { SUCCESS_FILE, successFileText, type PartFolder } from './part-folder';

const STAGING = '_staging-';
/** Marks a folder as ours while it has no success file, so that an interrupted commit can be repeated. */
const PUBLISHING_FILE = '_PUBLISHING';
const LONGEST_SUCCESS_BYTES = 1024;

/** S3 cannot rename a folder, so the success file, written last, is what says that the result is whole. */
export function s3PartFolder(location: string, job: string): PartFolder {
  const { bucket, key } = Bucket.at(location);
  if (key === '') throw new UsageError(`${location} names no folder; try s3://bucket/results`);
  const folder = key.replace(/\/*$/, '/');
  const staging = `${folder}${STAGING}${job}/`;

  async function entries(): Promise<string[]> {
    const names = (await bucket.list(folder)).map((object) => object.key.slice(folder.length));
    return names.filter((name) => !name.startsWith(STAGING));
  }

  async function stagedObject(name: string) {
    const object = await bucket.find(staging + name);
    if (!object) throw new Error(`the staged part ${name} is gone`);
    return object;
  }

  return {
    entries,
    async successText() {
      const object =
        (await bucket.find(folder + SUCCESS_FILE)) ?? (await bucket.find(folder + PUBLISHING_FILE));
      return (
        object && String(await bucket.file(object).read(0, Math.min(object.size, LONGEST_SUCCESS_BYTES)))
      );
    },
    stage: (name, content) => bucket.put(staging + name, content),
    stagedSize: async (name) => (await stagedObject(name)).size,
    async publish(parts, successText) {
      await bucket.put(folder + PUBLISHING_FILE, [Buffer.from(successFileText(undefined))]);
      await bucket.remove(folder + SUCCESS_FILE);
      for (const name of await entries()) if (name !== PUBLISHING_FILE) await bucket.remove(folder + name);
      for (const { staged, name } of parts) await bucket.copy(await stagedObject(staged), folder + name);
      await bucket.put(folder + SUCCESS_FILE, [Buffer.from(successText)]);
    },
    async removeStaged() {
      for (const object of await bucket.list(staging)) await bucket.remove(object.key);
      if (await bucket.find(folder + SUCCESS_FILE)) await bucket.remove(folder + PUBLISHING_FILE);
    },
    describeError: describeS3Error,
  };
}
