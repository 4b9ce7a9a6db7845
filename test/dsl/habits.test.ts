// What people write out of habit from JavaScript or other libraries. None may pass in silence.
import { runInNewContext } from 'node:vm'
import { BuildError, column, EncodeError, fn, Model, opt, or, pg, sql } from 'tusq'
import { isolate } from 'tusq/testing'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const ids = sql
  .select(User)
  .cols(u => u.id)
  .orderBy(u => u.id)
const everyone = sql.update(User).allRows()
const ann = sql.insert(User).values({ username: 'ann', email: 'a@x.io', age: 1 })

test.each<[string, (u: User) => unknown]>([
  ['a column in a template', u => `${u.username}!`],
  ['a column beside +', u => untyped(u.age) + untyped(1)],
  ['a column beside >', u => untyped(u.age) > untyped(1)],
  ['raw SQL in a template', () => `${sql`now()`}`],
  ['a subquery in a template', () => `${ids}`],
])('%s is refused', (_, use) => {
  expect(() => everyone.set(u => ({ username: String(use(u)) }))).toThrow(/no value in JavaScript/)
})

test('a cached statement cannot branch on an argument in JavaScript', () => {
  const sorted = sql.cache({ down: pg.bool }, p =>
    // @ts-expect-error: the compiler refuses it too
    ids.orderBy(u => (p.down ? u.age.desc() : u.age)),
  )
  expect(() => sorted({ down: false })).toThrow(/down never reaches the SQL/)
  const homeless = sql.cache({ city: pg.text.nullable() }, ({ city }) =>
    ids.where(u => (city === null ? u.city.isNull() : u.city.isNotNull())),
  )
  expect(() => homeless({ city: null })).toThrow(/city never reaches the SQL/)
})

test('awaiting a write is an error, and a select can still come from an async function', async () => {
  const remove = sql.cache({ id: pg.int4 }, p => sql.delete(User).where(u => u.id.eq(p.id)))
  for (const write of [ann, everyone, sql`truncate purchase`, remove({ id: 1 })]) {
    await expect(Promise.resolve(write)).rejects.toThrow(/does not run it/)
  }
  const first = sql.cache({}, () => ids.limit(1))()
  expect(await Promise.all([ids, first])).toEqual([ids, first])
})

test('a second argument is not dropped', () => {
  const second = untyped([(u: User) => u.isActive]) as []
  const isAdult = (u: User) => u.isAdult()
  for (const clause of ['where', 'whereOpt', 'having', 'orderBy', 'groupBy'] as const) {
    expect(() => ids[clause](isAdult, ...second)).toThrow(/takes one callback/)
  }
  for (const clause of ['where', 'whereOpt'] as const) {
    expect(() => everyone[clause](isAdult, ...second)).toThrow(/takes one callback/)
    expect(() => sql.delete(User)[clause](isAdult, ...second)).toThrow(/takes one callback/)
  }
})

test.each<[RegExp, (u: User) => unknown, typeof BuildError | typeof EncodeError]>([
  [/scalar\(\)/, u => u.id.eq(untyped(ids)), BuildError],
  [/else\(\) or end\(\)/, u => sql.case(pg.bool).when(u.isActive, true), BuildError],
  [/jsonbBuildObject/, u => u.data.contains(untyped({ company: u.email })), EncodeError],
  [/Spread the list/, u => or(untyped([u.isActive])), BuildError],
  [/or\(\) do not/, u => or(untyped(opt(undefined, () => u.isActive))), BuildError],
  [/must not be async/, async u => u.isActive, BuildError],
  [/Call it/, u => u.city.isNull, BuildError],
  [/cast\(pg.numeric\)/, u => u.age.times(1.5), EncodeError],
  [/sql.value/, () => fn.currentDate().minus('2024-01-01'), BuildError],
  [/takes a callback/, () => ann.onConflict(untyped('username')), BuildError],
])('the error names the cure: %s', (cure, condition, kind) => {
  const build = () => ids.where(untyped(condition))
  expect(build).toThrow(cure)
  expect(build).toThrow(kind)
})

test('a type without column() is not left out of the model', () => {
  class Note extends Model('note') {
    id = column(pg.int4)
    title = pg.text
  }
  expect(() => sql.select(Note)).toThrow(/note.title is only a type/)
})

onBothDrivers(shopSql, t => {
  beforeEach(() => isolate(t.db))

  test('a cached statement may test a flag in SQL, and ignore a parameter', async () => {
    const byState = sql.cache({ active: pg.bool.optional(), unread: pg.bool }, p =>
      ids.whereOpt(u => opt(p.active, active => u.isActive.eq(active))),
    )
    expect(await t.db.all(byState({ active: false, unread: true }))).toEqual([3])
    expect(await t.db.all(byState({ unread: true }))).toEqual([1, 2, 3, 4])
  })

  test('a Date and bytes may come from another realm, as under Jest', async () => {
    const [date, bytes] = runInNewContext('[new Date(5), new Uint8Array([7])]')
    const values = sql
      .select()
      .cols(() => [sql.value(date, pg.timestamptz), sql`${bytes}::bytea`.as(pg.bytea)])
    expect(await t.db.one(values)).toEqual([new Date(5), new Uint8Array([7])])
  })

  test('doUpdate takes values, as set does', async () => {
    const upsert = ann.onConflict(u => u.username).doUpdate({ age: 9 })
    expect(await t.db.one(upsert.returning(u => [u.id, u.age]))).toEqual([1, 9])
  })

  test('a recursive query may outgrow the length or the precision of its start', async () => {
    const start = sql
      .select(Order)
      .where(o => o.id.eq(11))
      .cols(o => ({
        total: o.total.cast(pg.numeric.precision(3, 2)),
        path: o.id.cast(pg.varchar(2)),
      }))
    const growing = sql.recursive('growing', start, self =>
      sql
        .select(self)
        .cols(s => ({ total: s.total.times(2), path: s.path.concat('!') }))
        .where(s => s.total.lt(10)),
    )
    expect(await t.db.all(sql.select(growing))).toEqual([
      { total: '7.00', path: '11' },
      { total: '14.00', path: '11!' },
    ])
  })
})
