// The master's state changes in Redis, one script each.
//
// A full Redis refuses a script only if its first write needs memory. Each script begins with a write that needs
// none, so that a master can still lead, fail the job that filled Redis, and say why.

export const LEASE_KEY = 'superstep:{master}:lease';
export const TOKEN_KEY = 'superstep:{master}:token';
export const JOBS_KEY = 'superstep:{master}:jobs';
export const historyKey = (job: string): string => `superstep:{master}:history:${job}`;

/** KEYS: lease, token counter. ARGV: master, lease ms. Returns the new fencing token, or 0 if another leads. */
export const ACQUIRE = `
local holder = redis.call('HGET', KEYS[1], 'master')
if holder and holder ~= ARGV[1] then return 0 end
redis.call('DEL', KEYS[1])
local token = redis.call('INCR', KEYS[2])
redis.call('HSET', KEYS[1], 'master', ARGV[1], 'token', token, 'write', 0)
redis.call('PEXPIRE', KEYS[1], ARGV[2])
return token`;

/**
 * Opens all scripts below. KEYS[1]: lease. ARGV[1..3]: master, token, lease ms. They return 0 to a deposed master
 * and 1 otherwise. The master is compared too, because tokens start over in a Redis that has lost its data.
 */
const FENCE = `
local lease = redis.call('HMGET', KEYS[1], 'master', 'token', 'write')
if lease[1] ~= ARGV[1] or lease[2] ~= ARGV[2] then return 0 end
redis.call('PEXPIRE', KEYS[1], ARGV[3])`;

/** ARGV[4] numbers a term's writes, so that one sent again, or late, does nothing. */
const ONCE = `
if tonumber(ARGV[4]) <= tonumber(lease[3]) then return 1 end
redis.call('HSET', KEYS[1], 'write', ARGV[4])`;

export const RENEW = `${FENCE}
return 1`;

export const RELEASE = `${FENCE}
return redis.call('DEL', KEYS[1])`;

/** KEYS[2..3]: jobs, history. ARGV[5..]: job, record, history length, events. */
export const SAVE = `${FENCE}${ONCE}
redis.call('HSET', KEYS[2], ARGV[5], ARGV[6])
for i = 8, #ARGV do redis.call('RPUSH', KEYS[3], ARGV[i]) end
redis.call('LTRIM', KEYS[3], -tonumber(ARGV[7]), -1)
return 1`;

/** KEYS[2..3]: jobs, history. ARGV[5]: job. */
export const DELETE = `${FENCE}${ONCE}
redis.call('HDEL', KEYS[2], ARGV[5])
redis.call('UNLINK', KEYS[3])
return 1`;
