// Flyway's advisory lock, so that runners of either tool exclude each other.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Context } from './context.js'
import { MigrationError } from './error.js'

/** "Flyway" in ASCII. */
const LOCK_BASE = 0x466c79776179
const POLL_MS = 200

/** The base, plus Java's `String.hashCode` of the history table's quoted name. */
export function lockKey(table: string): number {
  let hash = 0
  for (let index = 0; index < table.length; index++) {
    hash = (Math.imul(hash, 31) + table.charCodeAt(index)) | 0
  }
  return LOCK_BASE + hash
}

/** It polls, because a wait inside the server would deadlock with a concurrent index build. */
export async function takeLock({ connection, history, settings, report }: Context): Promise<void> {
  const tryLock = `SELECT pg_catalog.pg_try_advisory_lock(${lockKey(history.name)})`
  const patienceMs = settings.lockRetryCount * 1000
  for (let waitedMs = 0; (await connection.value(tryLock)) !== 't'; waitedMs += POLL_MS) {
    if (patienceMs >= 0 && waitedMs >= patienceMs) {
      throw new MigrationError(
        `Another runner holds the lock on ${history.name}. Try again, or raise lockRetryCount.`,
      )
    }
    if (waitedMs === 0) report('waiting', `Waiting for another runner's lock on ${history.name}`)
    await sleep(POLL_MS)
  }
}

export async function withLock<T>(context: Context, work: () => Promise<T>): Promise<T> {
  await takeLock(context)
  try {
    return await work()
  } finally {
    // All of them, as a file may have taken locks of its own.
    await context.connection.tidy('SELECT pg_catalog.pg_advisory_unlock_all()')
  }
}
