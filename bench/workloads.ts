import type postgres from 'postgres'
import { type Entrant, newUsers, type Reader, ROWS, type User } from './data.js'
import { inFlight } from './measure.js'

export interface Workload<Who = Entrant> {
  readonly name: string
  /** Whom tusq is compared with, and the ratio that it is to stay within. */
  readonly baseline: 'raw' | 'fastest peer'
  readonly target?: number
  readonly rounds: number
  /** How many operations one trial makes. */
  readonly count: number
  /** One trial, unless the entrant cannot do this. */
  trialOf(entrant: Who): (() => unknown) | undefined
  /** What all entrants have to agree on. */
  outcomeOf(entrant: Who): unknown
  reset?(): unknown
}

const scattered = (n: number, rows = ROWS): number => 1 + ((n * 7919) % rows)

/** The raw driver gives a subclass of Array. */
async function asArray(rows: unknown): Promise<unknown[]> {
  return [...((await rows) as unknown[])]
}

function building(name: string, method: 'build' | 'buildJoin', admin: postgres.Sql): Workload {
  const count = 10_000
  return {
    name,
    baseline: 'fastest peer',
    target: 0.6,
    rounds: 21,
    count,
    trialOf: ({ [method]: build }) =>
      build &&
      (() => {
        // Reading a character makes the engine join the string's pieces, as sending it would.
        let sum = 0
        for (let n = 0; n < count; n++) sum += build(n).sql.charCodeAt(9)
        return sum
      }),
    async outcomeOf(entrant) {
      const { sql = '', params = [] } = entrant[method]?.(30) ?? {}
      return [...(await admin.unsafe(sql, params as never[]).values())]
    },
  }
}

export function lookup(
  name: string,
  method: 'byKey' | 'byKeyCached',
  target?: number,
  rows = ROWS,
): Workload<Reader> {
  const count = rows / 25
  return {
    name,
    baseline: 'raw',
    target,
    rounds: method === 'byKey' ? 21 : 61,
    count,
    trialOf: ({ [method]: find }) =>
      find && (() => inFlight(32, count, n => find(scattered(n, rows)))),
    outcomeOf: entrant => entrant[method]?.(42),
  }
}

export function reading(name: string, target: number, rounds = 41): Workload<Reader> {
  return {
    name,
    baseline: 'raw',
    target,
    rounds,
    count: 5,
    trialOf: entrant => () => inFlight(1, 5, () => entrant.read(10_000)),
    outcomeOf: entrant => asArray(entrant.read(10_000)),
  }
}

function inserting(
  name: string,
  size: number,
  method: 'insert' | 'copy',
  admin: postgres.Sql,
): Workload {
  const users = newUsers(size)
  const loaderOf = (entrant: Entrant): ((users: User[]) => unknown) | undefined =>
    entrant.name === 'raw' ? entrant.insert : entrant[method]
  return {
    name,
    baseline: 'raw',
    target: method === 'copy' ? 0.35 : 0.8,
    rounds: size > 10_000 ? 11 : 15,
    count: 1,
    trialOf(entrant) {
      const load = loaderOf(entrant)
      return load && (() => load(users))
    },
    async outcomeOf(entrant) {
      await loaderOf(entrant)?.(users)
      return (await admin`select md5(string_agg(fresh::text, '' order by id)) from fresh`)[0]
    },
    reset: () => admin`truncate fresh`,
  }
}

export function workloads(admin: postgres.Sql): Workload[] {
  return [
    building('Build and render', 'build', admin),
    building('Build and render a join', 'buildJoin', admin),
    lookup('Row by key, built each time', 'byKey', 1.25),
    lookup('Row by key, cached', 'byKeyCached', 1.1),
    reading('Read 10,000 rows', 1),
    inserting('Insert 10,000 rows', 10_000, 'insert', admin),
    inserting('Insert 100,000 rows', 100_000, 'insert', admin),
    inserting('Copy in 100,000 rows', 100_000, 'copy', admin),
    {
      name: 'Nested read, 100 by 10',
      baseline: 'fastest peer',
      target: 1,
      rounds: 31,
      count: 40,
      trialOf: entrant => () => inFlight(1, 40, () => entrant.nested(100)),
      outcomeOf: entrant => asArray(entrant.nested(100)),
    },
    {
      name: 'Short transaction',
      baseline: 'fastest peer',
      target: 1,
      rounds: 21,
      count: 400,
      trialOf: entrant => () => inFlight(4, 400, n => entrant.transaction(scattered(n))),
      async outcomeOf(entrant) {
        await admin`update c set spending = 0 where id = 42`
        const age = await entrant.transaction(42)
        return [age, (await admin`select spending from c where id = 42`)[0]]
      },
    },
  ]
}
