// Whether time and memory grow with the size of the work, and no faster.
import { setTimeout } from 'node:timers/promises'
import { type Database, fn, or, pg, sql } from 'tusq'
import { newUsers } from './data.js'
import { C, Fresh, U } from './entrants/tusq.js'
import { inFlight, measure, ratioOf } from './measure.js'

export interface Growth {
  readonly name: string
  readonly size: number
  /** At ten times the size. */
  readonly time: number
  readonly memory: number
}

/** Gives the work for one size. What the work returns is what it holds in memory. */
type Scalable = (size: number) => () => unknown

const range = (length: number): number[] => Array.from({ length }, (_, index) => index)

function heapUsed(): number {
  if (!globalThis.gc) throw new Error('Run Node with --expose-gc.')
  // Twice, as the first only frees what holds the buffers.
  globalThis.gc()
  globalThis.gc()
  const { heapUsed, external } = process.memoryUsage()
  return heapUsed + external
}

async function heldBy(work: () => unknown, copies: number): Promise<number> {
  const held = await Promise.all(range(copies).map(work))
  await setTimeout()
  const withThem = heapUsed()
  held.length = 0
  await setTimeout()
  return (withThem - heapUsed()) / copies
}

function rendered(query: { render(): unknown }): unknown {
  return [query, query.render()]
}

const ids = sql.select(U).cols(u => u.id)
const first = sql.select({ t0: C }).cols(({ t0 }) => t0.id)

function scalables(db: Database): [name: string, size: number, Scalable][] {
  return [
    [
      'Conditions in one `or`',
      1000,
      size => () => rendered(ids.where(u => or(...range(size).map(n => u.id.eq(n))))),
    ],
    [
      'Calls to `where`',
      1000,
      size => () => rendered(range(size).reduce((query, n) => query.where(u => u.id.ne(n)), ids)),
    ],
    ['Values in `in`', 10_000, size => () => rendered(ids.where(u => u.id.in(range(size))))],
    [
      'Nested subqueries',
      15,
      size => () =>
        rendered(
          range(size).reduce(
            inner =>
              sql
                .select(U)
                .cols(u => u.id)
                .where(u => u.id.in(inner)),
            ids,
          ),
        ),
    ],
    [
      'Joins',
      20,
      size => () =>
        rendered(
          range(size).reduce(
            (query, n) => query.join({ [`t${n + 1}`]: C }, ({ t0 }) => t0.id.gt(n)) as never,
            first,
          ),
        ),
    ],
    [
      'Chained `WITH` queries',
      20,
      size => () =>
        rendered(
          range(size).reduce(
            (query, n) => sql.select(sql.with(`w${n}`, query)).cols(id => id.plus(1)) as never,
            ids,
          ),
        ),
    ],
    [
      'Operands of a union',
      100,
      size => () => rendered(range(size).reduce(all => all.unionAll(ids), ids.unionAll(ids))),
    ],
    [
      'Rows inserted',
      100_000,
      size => {
        const users = newUsers(size)
        return async () => {
          const insert = sql.insert(Fresh).values(users)
          await db.batch([sql`truncate fresh`, insert])
          return { insert }
        }
      },
    ],
    [
      'Rows read',
      100_000,
      size => () =>
        db.all(sql.select(fn.generateSeries(1, size)).cols(n => ({ n, text: n.cast(pg.text) }))),
    ],
  ]
}

/** Enough for a trial to outlast a pause of the garbage collector. */
function repeatsFor(size: number): number {
  if (size >= 100_000) return 1
  return size >= 1000 ? 20 : 400
}

export async function* measureGrowth(db: Database): AsyncGenerator<Growth> {
  for (const [name, size, scalable] of scalables(db)) {
    const [small, large] = [scalable(size), scalable(size * 10)]
    const repeats = repeatsFor(size)
    const trials = new Map(
      Object.entries({ small, large }).map(([key, work]) => [
        key,
        () => inFlight(1, repeats, work),
      ]),
    )
    const times = await measure(trials, 5)
    const time = ratioOf(times.get('large') ?? [], times.get('small') ?? []).median
    yield {
      name,
      size,
      time,
      memory: (await heldBy(large, repeats)) / (await heldBy(small, repeats)),
    }
  }
}

/** The heap after each count of queries, no two of which have the same text or the same row keys. */
export async function heapAfterDistinctQueries(
  db: Database,
  counts: readonly number[],
): Promise<number[]> {
  const series = sql.select(fn.generateSeries(1, 20))
  const heaps: number[] = []
  let next = 0
  for (const count of counts) {
    await inFlight(32, count - next, () => {
      const n = next++
      return db.all(
        series.cols(value => ({ [`key${n}`]: sql`${value} + ${sql.unsafe(`${n}`)}`.as(pg.int4) })),
      )
    })
    heaps.push(heapUsed())
  }
  return heaps
}
