// Breaks the network before each message of each kind of call, in turn. Each time, the call must end
// in time, what it reported must match what is stored, and the pool must be whole.
import { CommitUnknownError, type Database, sql, TusqError } from 'tusq'
import { connect as connectPg } from 'tusq/pg'
import { connect } from 'tusq/postgres'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { gate, range } from '../../support/helpers.js'
import { entryIds } from '../../support/ledger.js'
import { type Fault, type Message, NetworkProxy, type Sender } from '../../support/proxy.js'
import { Server } from '../../support/server.js'
import { CALLS, type Call, createTables, IS_EXHAUSTIVE, PATIENT, type Trial } from './calls.js'

type Connect = (url: string, options: { max: number; timeout: number }) => Database

const ADAPTERS: Record<string, Connect> = {
  postgres: (url, options) => connect(url, { ...options, backoff: 0 }),
  pg: connectPg,
}

/** A trial whose time is up before its fault strikes is run again, with twice as much. */
const FIRST_TIMEOUT_MS = 500

/** For the wait on a cancel, and for a slow machine. Any timeout of a driver's own is longer. */
const GRACE_MS = 15_000

/** Lets so many do something at a time, and the others wait. */
class Slots {
  readonly #waiting: (() => void)[] = []

  constructor(private free: number) {}

  async hold<T>(work: () => Promise<T>): Promise<T> {
    if (--this.free < 0) await new Promise<void>(resolve => this.#waiting.push(resolve))
    return await work().finally(() => {
      this.free++
      this.#waiting.shift()?.()
    })
  }
}

// Many trials wait out their silence at once. Few work at once, or they would slow each other down.
const MAX_TRIALS = 100
const [trials, workers] = [new Slots(MAX_TRIALS), new Slots(4)]

let server: Server
let admin: Database
let serverVersion: number
let trialCount = 0

beforeAll(async () => {
  server = await (
    await Server.create({ max_connections: `${3 * MAX_TRIALS}`, shared_buffers: '16MB' })
  ).start()
  admin = connect(server.url)
  serverVersion = Number.parseInt(`${(await admin.serverParameters()).server_version}`, 10)
  await createTables(admin)
})

afterAll(async () => {
  await admin?.close()
  await server?.remove()
})

/** A place in a call. Each side's messages are counted apart, as a pipeline lets them cross. */
interface Strike {
  readonly fault: Fault
  readonly sender: Sender
  readonly index: number
}

async function within<T>(ms: number, what: string, work: Promise<T>) {
  let timer: NodeJS.Timeout | undefined
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} did not end`)), ms)
  })
  return await Promise.race([work, late]).finally(() => clearTimeout(timer))
}

const leftovers = sql`
  select name from pg_cursor() where name like 'tusq%'
  union all
  select locktype from pg_lock_status() where locktype = 'advisory' and pid = pg_backend_pid()`

/** Holds every connection at once. Each commits, so a transaction left open on one would show. */
async function expectPoolWhole(db: Database, size: number): Promise<void> {
  const everyone = gate()
  let holders = 0
  const hold = async () => {
    if (++holders === size) everyone.open()
    await everyone.opened
    expect(await db.exec(leftovers, PATIENT), 'cursors and locks').toBe(0)
  }
  await Promise.all(range(size).map(() => db.transaction(hold, PATIENT)))
}

function expectHonest(trial: Trial, error: unknown, stored: number[]): void {
  const { writes = [], leavesOpen = () => error instanceof CommitUnknownError } = trial
  if (error && !(error instanceof TusqError)) throw error
  const possible = error ? [[], ...(leavesOpen(error) ? [writes] : [])] : [writes]
  expect(possible, `stored after ${error ?? 'success'}`).toContainEqual(stored)
}

/** Runs a call once and checks it. Gives the messages that it came to. */
async function runTrial(open: Connect, call: Call, timeout: number, strike?: Strike) {
  const { poolSize = 1 } = call
  const id = 10 * trialCount++
  await using proxy = await NetworkProxy.to(server.url)
  const db = open(proxy.url, { max: poolSize, timeout })
  const struck = gate()
  const trial = call.trial({ db, admin, timeout, id, struck: struck.opened })
  let isStruck = false

  const { start, ending } = await workers.hold(async () => {
    await (trial.prepare?.() ?? db.exec(sql`select`, PATIENT))
    const start = proxy.messages.length
    let count = 0
    const isDue = ({ sender }: Message) => sender === strike?.sender && count++ === strike.index
    void proxy.strike(strike?.fault ?? 'cut', isDue).then(() => {
      isStruck = true
      struck.open()
    })
    const ending = trial.run().then(
      () => undefined,
      error => error,
    )
    await Promise.race([struck.opened, ending])
    return { start, ending }
  })
  const limit = strike?.fault === 'cut' ? GRACE_MS : timeout + GRACE_MS
  const error = await within(limit, 'The call', ending)
  // A call that does not wait for its last answer may end before the fault.
  if (strike && !error) await within(GRACE_MS, 'The wait for the fault', struck.opened)
  const messages = proxy.messages.slice(start)

  proxy.heal()
  await workers.hold(async () => {
    await trial.recover?.()
    await expectPoolWhole(db, poolSize)
    await within(GRACE_MS, 'close', db.close())
    // Only then can nothing that was sent into the silence take effect any more.
    await within(GRACE_MS, 'A connection', proxy.drained())
    const stored = await admin.all(entryIds.where(e => e.id.between(id, id + 9)))
    expectHonest(trial, error, stored)
    await trial.verify?.(stored)
  })
  return { messages, error, isStruck }
}

async function strikeAt(open: Connect, call: Call, strike: Strike): Promise<void> {
  // Only a silence needs time to run out.
  const first = strike.fault === 'cut' ? PATIENT.timeout : FIRST_TIMEOUT_MS
  for (let timeout = first; ; timeout *= 2) {
    const { error, isStruck } = await runTrial(open, call, timeout, strike)
    if (isStruck) return
    if (timeout >= PATIENT.timeout) throw new Error(`The fault never struck: ${error}`)
  }
}

/**
 * A run gives each message either the cut or a silence. An odd version of the server swaps the two,
 * so the runs of CI, on an even and an odd one, add up to both.
 */
function faultsAt(type: string, index: number): Fault[] {
  if (IS_EXHAUSTIVE) return ['cut', 'stall', 'blackout', 'delay']
  // These two differ only in whether a cancel gets through, so they take turns as well.
  if ((index + serverVersion) % 2) return [index % 4 < 2 ? 'stall' : 'blackout']
  // Before a Query, a Sync or a ReadyForQuery, a statement and its cancel run the closest race.
  return 'QSZ'.includes(type) ? ['cut', 'delay'] : ['cut']
}

describe.each(Object.entries(ADAPTERS))('on %s', (_, open) => {
  test.concurrent.each(Object.entries(CALLS))(
    '%s survives a fault before each of its messages',
    async (_, call) => {
      const sound = await trials.hold(() => runTrial(open, call, PATIENT.timeout))
      expect(sound.error).toBeUndefined()
      expect(sound.messages.length).toBeGreaterThan(2)

      const failures: string[] = []
      const counts = { client: 0, server: 0 }
      const strikes = sound.messages.flatMap(({ sender, type, bytes }) => {
        const index = counts[sender]++
        const text = bytes.toString('latin1', 5, 60).replace(/[^ -~]+/g, ' ')
        return faultsAt(type, index).map(async fault => {
          try {
            await trials.hold(() => strikeAt(open, call, { fault, sender, index }))
          } catch (error) {
            failures.push(`${fault} before ${sender} ${index} (${type} ${text}): ${error}`)
          }
        })
      })
      await Promise.all(strikes)
      expect(failures).toEqual([])
    },
    600_000,
  )
})
