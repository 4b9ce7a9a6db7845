// Each kind of call, as the network's faults meet it.
import { CommitUnknownError, ConnectionError, type Database, fn, pg, sql } from 'tusq'
import { baseline, migrate } from 'tusq/migrate'
import { expect } from 'vitest'
import { collect, gate, range, until } from '../../support/helpers.js'
import { add, Entry, ledgerSql } from '../../support/ledger.js'

export interface Stage {
  /** Goes through the proxy, and has `timeout` as its default. */
  readonly db: Database
  /** Goes straight to the server. */
  readonly admin: Database
  readonly timeout: number
  /** The first of ten ids that no other trial uses. */
  readonly id: number
  /** Settles when the fault has struck. */
  readonly struck: Promise<void>
}

export interface Trial {
  /** Runs while the network is sound. By default it opens one connection of the pool. */
  prepare?(): Promise<unknown>
  run(): Promise<unknown>
  /** The entries that are stored if `run` resolves. If it rejects, there must be none. */
  readonly writes?: number[]
  /** Whether an error leaves open if the writes were stored. By default only `CommitUnknownError`. */
  leavesOpen?(error: unknown): boolean
  /** Runs once the network is sound again. */
  recover?(): Promise<unknown>
  /** Runs last, when every connection is gone. */
  verify?(stored: number[]): Promise<unknown>
}

export interface Call {
  /** One by default, where a connection that is lost to the pool shows soonest. */
  readonly poolSize?: number
  trial(stage: Stage): Trial
}

/** Adds the longest call, and meets each message with all four faults. It takes minutes. */
export const IS_EXHAUSTIVE = Boolean(process.env.TEST_EVERY_FAULT)

/** For steps that no fault meets, and that only a slow machine could hold up. */
export const PATIENT = { timeout: 20_000 }

function statement({ db, id }: Stage): Trial {
  return {
    run: async () => expect(await db.one(add(id).returning(e => e.id))).toBe(id),
    writes: [id],
    // A lone statement commits by itself, so its answer may be all that was lost.
    leavesOpen: error => error instanceof ConnectionError || error instanceof CommitUnknownError,
  }
}

function transaction({ db, id, timeout }: Stage): Trial {
  const work = async () => {
    await db.exec(add(id))
    await db.exec(add(id + 1))
  }
  return { run: () => db.transaction(work, { timeout, retries: 2 }), writes: [id, id + 1] }
}

/** The callback swallows every error of its savepoints, and goes by what they reported. */
function savepoint({ db, id, timeout }: Stage): Trial {
  const writes = [id]
  const attempt = (entry: number, isRefused: boolean) =>
    db
      .transaction(async tx => {
        await tx.exec(add(entry))
        if (isRefused) throw new Error('refused by the application')
      })
      .then(
        () => writes.push(entry),
        () => {},
      )
  const work = async () => {
    await db.exec(add(id))
    await attempt(id + 1, true)
    await attempt(id + 2, false)
  }
  return { run: () => db.transaction(work, { timeout }), writes }
}

function batch({ db, id }: Stage): Trial {
  return {
    run: async () => expect(await db.batch([add(id), add(id + 1)])).toEqual([1, 1]),
    writes: [id, id + 1],
  }
}

function stream({ db }: Stage): Trial {
  const rows = () => collect(db.stream(sql.select(fn.generateSeries(0, 2)), { batchSize: 2 }))
  return { run: async () => expect(await rows()).toEqual([0, 1, 2]) }
}

function copy({ db, id }: Stage): Trial {
  const writes = range(3, id)
  const rows = writes.map(entry => ({ id: entry }))
  return { run: async () => expect(await db.copyIn(Entry, rows)).toBe(3), writes }
}

/** A listener hears each payload or is told of a gap, and one that was refused hears nothing. */
function listener({ db, admin, id, struck }: Stage): Trial {
  const channel = sql.channel(`channel_${id}`, pg.text)
  const heard: string[] = []
  const hearing = gate()
  const hear = (payload: string) => {
    heard.push(payload)
    hearing.open()
  }
  let isListening = false
  return {
    async run() {
      await db.listen(channel, hear, { onGap: () => hear('gap'), onError: () => {} })
      isListening = true
      await admin.notify(channel, 'first')
      await Promise.race([hearing.opened, struck])
    },
    async recover() {
      const witnessed: string[] = []
      await until(() => db.listen(channel, payload => witnessed.push(payload)))
      await until(async () => {
        await admin.notify(channel, 'second')
        expect(witnessed).toContain('second')
        if (!isListening) return
        expect(heard).toContain('second')
        expect(heard.join()).toMatch(/first|gap/)
      })
      if (!isListening) expect(heard).toEqual([])
    },
  }
}

function endOfListener({ db, id }: Stage): Trial {
  let close = async () => {}
  return {
    async prepare() {
      const subscription = await until(() => db.listen(sql.channel(`c_${id}`, pg.text), () => {}))
      close = () => subscription.close()
    },
    run: () => close(),
  }
}

function migrationOptions(id: number) {
  return {
    locations: [new URL('migrations', import.meta.url)],
    schemas: [`schema_${id}`],
    placeholders: { id: `${id}` },
  }
}

/** Whatever became of a run, the next one applies the file if, and only if, that one did not. */
function firstMigration({ db, admin, id }: Stage): Trial {
  const options = migrationOptions(id)
  return {
    run: () => migrate(db, options),
    writes: [id],
    leavesOpen: error => !/left nothing half done/.test(`${error}`),
    async verify(stored) {
      expect((await migrate(admin, options)).applied).toHaveLength(1 - stored.length)
    },
  }
}

/** Finds an empty history, and records the file in it if, and only if, it applies it. */
function migration(stage: Stage): Trial {
  const { db, admin, id } = stage
  const history = `schema_${id}.flyway_schema_history`
  const setup = `create schema schema_${id}; create table ${history} (like pattern.history including defaults)`
  return {
    ...firstMigration(stage),
    prepare: () => db.exec(sql.unsafe(setup), PATIENT),
    async verify(stored) {
      expect(await admin.exec(sql.unsafe(`select from ${history}`))).toBe(stored.length)
    },
  }
}

export async function createTables(admin: Database): Promise<void> {
  await admin.exec(sql.unsafe(ledgerSql))
  await baseline(admin, { schemas: ['pattern'], table: 'history' })
}

export const CALLS: Record<string, Call> = {
  'the first statement of a pool': {
    trial: stage => ({ ...statement(stage), prepare: async () => {} }),
  },
  'a statement': { trial: statement, poolSize: 2 },
  'a transaction': { trial: transaction },
  'a savepoint': { trial: savepoint },
  'a batch': { trial: batch },
  'a stream': { trial: stream, poolSize: 2 },
  'a stream on a pool of one': { trial: stream },
  'a copy': { trial: copy },
  'a listener': { trial: listener },
  'the end of a listener': { trial: endOfListener },
  'a migration': { trial: migration },
  ...(IS_EXHAUSTIVE && { 'the first migration': { trial: firstMigration } }),
}
