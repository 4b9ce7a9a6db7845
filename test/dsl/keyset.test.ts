import fc from 'fast-check'
import {
  type CursorOptions,
  type CursorPage,
  column,
  type Database,
  EncodeError,
  fn,
  Model,
  pg,
  type Query,
  sql,
} from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range, untyped } from '../support/helpers.js'

class Task extends Model('task') {
  id = column(pg.int4).primaryKey()
  teamId = column(pg.int4).nullable()
  rank = column(pg.int4)
  due = column(pg.int4).nullable()
  cost = column(pg.numeric)
  label = column(pg.citext)
  span = column(pg.interval)
  pair = column(pg.custom('pair')).nullable()
}

class Team extends Model('team') {
  id = column(pg.int4).primaryKey()
  name = column(pg.text)
}

class Big extends Model('big') {
  id = column(pg.int4).primaryKey()
  rank = column(pg.int4)
  due = column(pg.int4).nullable()
}

// Costs, labels and spans that are equal, but differ in their text.
const setupSql = `
  create extension citext;
  create type pair as (a int, b int);
  create table team as select n as id, 'team ' || n % 2 as name from generate_series(1, 5) n;
  create table task as select n as id, nullif(n % 4, 0) as team_id, n % 3 as rank,
    nullif(n % 5, 0) as due, round(n % 2, n % 3) as cost, (array['a', 'A', 'b'])[n % 3 + 1]::citext as label,
    (array['1 day', '24 hours', '2 days'])[n % 3 + 1]::interval as span,
    (array['(1,2)', '(,)', '(1,)', null])[n % 4 + 1]::pair as pair
  from generate_series(1, 17) n;
  create table big as select n as id, n % 3 as rank, nullif(n % 1000, 0) as due
  from generate_series(1, 30000) n;
  alter table big add primary key (id);
  create index on big (due, id);
  create index on big (rank desc, id);
  analyze big`

const tasks = sql.select(Task)

interface Pageable<Row> {
  keyset(options: CursorOptions): Query<CursorPage<Row>>
}

/** Pages to the end and back to the start, and gives the rows if both ways agree. */
async function thereAndBack(db: Database, query: Pageable<unknown>, limit: number) {
  const read = (cursor: string | null) => db.one(query.keyset({ limit, cursor }))
  let page = await read(null)
  expect(page.previous).toBeNull()
  const forwards = [...page.rows]
  while (page.next && forwards.length < 100) {
    page = await read(page.next)
    forwards.push(...page.rows)
  }
  const backwards = [...page.rows]
  while (page.previous && backwards.length < 100) {
    page = await read(page.previous)
    expect(page.rows).toHaveLength(limit)
    backwards.unshift(...page.rows)
  }
  expect(backwards).toEqual(forwards)
  return forwards
}

onBothDrivers(setupSql, t => {
  test('pages add up to the query both ways, in any order', async () => {
    const key = fc.record({
      name: fc.constantFrom('rank', 'due', 'cost', 'label', 'span', 'pair'),
      direction: fc.constantFrom('asc', 'desc'),
      nulls: fc.constantFrom('nullsFirst', 'nullsLast', undefined),
    })
    const property = fc.asyncProperty(
      fc.array(key, { maxLength: 3 }),
      fc.integer({ min: 2, max: 7 }),
      fc.boolean(),
      async (keys, limit, isLocked) => {
        const sorted = (isLocked ? tasks.forShare() : tasks)
          .cols(task => task.id)
          .orderBy(task =>
            keys.map(({ name, direction, nulls }) => {
              const ordering = task[name][direction]()
              return nulls ? ordering[nulls]() : ordering
            }),
          )
        const whole = sorted.orderBy(task => task.id[keys.at(-1)?.direction ?? 'asc']())
        expect(await thereAndBack(t.db, sorted, limit)).toEqual(await t.db.all(whole))
      },
    )
    await fc.assert(property, { numRuns: 30 })
  })

  test('the keys of joins, groups and distinct rows break ties', async () => {
    const sortedBeforeJoin = sql
      .select({ task: Task })
      .orderBy(({ task }) => task.rank)
      .fullJoin({ team: Team }, ({ task, team }) => task.teamId.eq(team.id))
      .cols(({ task, team }) => [task.id, team.id])
    const queries = [
      sortedBeforeJoin,
      tasks
        .groupBy(task => task.due)
        .cols(task => task.due)
        .orderBy(task => fn.max(task.cost).desc()),
      tasks
        .orderBy(task => task.rank)
        .groupByRollup(task => [task.rank, task.due])
        .cols(task => [task.rank, task.due, fn.count()]),
      tasks
        .cols(task => [task.rank, task.teamId])
        .distinct()
        .orderBy(task => task.rank),
      tasks
        .distinctOn(task => [task.rank, task.teamId])
        .cols(task => [task.rank, task.teamId])
        .orderBy(task => task.rank),
    ]
    const asSet = (rows: unknown[]) => rows.map(row => JSON.stringify(row)).sort()
    for (const query of queries) {
      const whole = await t.db.all<unknown>(query)
      expect(asSet(await thereAndBack(t.db, query, 2))).toEqual(asSet(whole))
    }
    const { next } = await t.db.one(
      sortedBeforeJoin.orderBy(s => [s.task.id, s.team.id]).keyset({ limit: 17 }),
    )
    const last = sortedBeforeJoin
      .orderBy(s => [s.task.id, s.team.id])
      .keyset({ limit: 5, after: next })
    expect((await t.db.one(last)).rows).toEqual([
      [null, 4],
      [null, 5],
    ])
  })

  test.each(['cost', 'label', 'span'] as const)(
    'a tie in %s that no key can break is refused, though the texts differ',
    async name => {
      const ids = name === 'cost' ? [2, 4] : [3, 4]
      const tied = sql.select(tasks.where(task => task.id.in(ids))).orderBy(task => task[name])
      await expect(t.db.one(tied.keyset({ limit: 1 }))).rejects.toThrow(/unique key/)
      await expect(t.db.one(tied.keyset({ limit: 1, cursor: null }))).rejects.toThrow(/unique key/)
    },
  )

  test('an empty page leads back to the rows beside it', async () => {
    const ids = tasks.cols(task => task.id).orderBy(task => task.id)
    const { next } = await t.db.one(ids.keyset({ limit: 3, cursor: null }))
    const fewer = ids.where(task => task.id.lte(3))
    const empty = await t.db.one(fewer.keyset({ limit: 3, cursor: next }))
    expect([empty.rows, empty.next]).toEqual([[], null])
    const back = await t.db.one(fewer.keyset({ limit: 2, cursor: empty.previous }))
    expect(back.rows).toEqual([2, 3])
  })

  test('a page locks its own rows and no others', async () => {
    const locking = sql
      .select(Big)
      .cols(big => big.id)
      .where(big => big.id.lte(3000))
      .orderBy(big => [big.due.desc(), big.id.asc()])
    const { next } = await t.db.one(locking.keyset({ limit: 2, cursor: null }))
    for (const options of [{ cursor: next }, { after: next }]) {
      await t.db.transaction(async tx => {
        const page = await tx.one(locking.forUpdate().keyset({ limit: 3, ...options }))
        const isLocked = sql`xmax = pg_current_xact_id()::xid`.as(pg.bool)
        const locked = await tx.all(locking.where(() => isLocked))
        expect(page.rows).toEqual([3000, 999, 1999])
        expect(locked).toEqual(page.rows)
        expect(page.next).not.toBeNull()
      })
    }
  })

  test('a deep page does not read the rows before it', async () => {
    const all = sql.select(Big)
    for (const sorted of [
      all.orderBy(big => big.due),
      all.orderBy(big => [big.rank.desc(), big.id.asc()]),
    ]) {
      const deep = sorted.where(big => big.id.in([27_901, 27_904, 27_907]))
      const first = await t.db.one(deep.keyset({ limit: 1, cursor: null }))
      const { next, previous } = await t.db.one(deep.keyset({ limit: 1, cursor: first.next }))
      for (const cursor of [next, previous]) {
        const plan = await t.db.explain(sorted.keyset({ limit: 20, cursor }), { analyze: true })
        const counts = [...plan.matchAll(/(?:actual [^)]*rows=|Removed by Filter: )(\d+)/g)]
        expect(Math.max(...counts.map(([, count]) => Number(count)))).toBeLessThan(100)
      }
    }
  })

  test('a cursor opens only in its own order', async () => {
    const joined = sql
      .select({ task: Task })
      .join({ team: Team }, ({ task, team }) => task.teamId.eq(team.id))
    const queries = [
      tasks.orderBy(task => task.rank.plus(1)),
      tasks.orderBy(task => task.rank.plus(2)),
      tasks.orderBy(task => task.rank.minus(1)),
      tasks.orderBy(task => task.due),
      tasks.orderBy(task => task.due.asc().nullsFirst()),
      joined.orderBy(({ task, team }) => [task.id, team.id]),
      joined.orderBy(({ task, team }) => [team.id, task.id]),
    ].map((query): Pageable<unknown> => query)
    for (const own of queries) {
      for (const way of ['cursor', 'after']) {
        const { next } = await t.db.one(own.keyset(untyped({ limit: 1, [way]: null })))
        for (const other of queries) {
          const open = expect(() => other.keyset({ limit: 1, cursor: next }))
          if (other === own) open.not.toThrow()
          else open.toThrow(EncodeError)
        }
      }
    }
  })

  test('a cursor of after goes on as a cursor, but a previous one is not for after', async () => {
    const ids = tasks.cols(task => task.id).orderBy(task => task.id)
    const { next } = await t.db.one(ids.keyset({ limit: 3 }))
    const page = await t.db.one(ids.keyset({ limit: 3, cursor: next }))
    expect(page.rows).toEqual(range(3, 4))
    expect(() => ids.keyset({ limit: 3, after: page.previous })).toThrow(/as cursor/)
    expect(() => ids.keyset(untyped({ limit: 3, after: next, cursor: next }))).toThrow(/not both/)
  })
})
