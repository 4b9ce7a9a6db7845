import { BuildError, column, EncodeError, fn, type Insert, Model, pg, sql } from 'tusq'
import { checkModels, createStatements } from 'tusq/schema'
import { beforeAll, beforeEach, describe, expect, expectTypeOf, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range, untyped } from '../support/helpers.js'

const calls = { insert: 0, update: 0 }
const label = pg.text.map(
  text => ({ n: Number(text.slice(1)) }),
  ({ n }) => `#${n}`,
)

class Note extends Model('note') {
  title = column(pg.text).primaryKey()
  label = column(label).onInsert(() => ({ n: ++calls.insert }))
  token = column(pg.uuid).onInsert(() => fn.genRandomUuid())
  rank = column(pg.int4).default(0)
  edit = column(pg.int4)
    .nullable()
    .onUpdate(() => ++calls.update)
  formerRank = column(pg.int4)
    .nullable()
    .onUpdate(() => this.rank)
}

class Draft extends Model('draft') {
  title = column(pg.text)
}

/** Its callback gives whatever a test puts here. */
let makeTitle: () => unknown
class Titled extends Model('draft') {
  title = column(pg.text).onInsert(() => untyped(makeTitle()))
}

beforeEach(() => {
  Object.assign(calls, { insert: 0, update: 0 })
})

const titled = (count: number) => range(count).map(n => ({ title: `t${n}` }))
const insertNote = sql.insert(Note)
const draftTitles = sql.select(Draft).cols(d => ({ title: d.title }))
const listed = (...titles: string[]) =>
  sql.values(
    { title: pg.text },
    titles.map(title => ({ title })),
  )

onBothDrivers('', t => {
  beforeAll(() => t.db.batch(createStatements([Note, Draft])))
  beforeEach(() => t.db.exec(sql`truncate note, draft`).then(() => {}))
  const notes = () => t.db.all(sql.select(Note).orderBy(n => n.title))
  const titles = () =>
    t.db.all(
      sql
        .select(Draft)
        .cols(d => d.title)
        .orderBy(d => d.title),
    )

  /** Each row got a label of its own and a token of its own, and no call went unused. */
  async function expectMade(count: number, callCount = count) {
    const rows = await notes()
    expect(rows.length).toBe(count)
    expect(new Set(rows.map(row => row.label.n)).size).toBe(count)
    expect(new Set(rows.map(row => row.token)).size).toBe(count)
    expect(calls.insert).toBe(callCount)
  }

  const add = sql.cache({ title: pg.text }, p => insertNote.values({ title: p.title }))
  const routes: Record<string, (rows: { title: string }[]) => Promise<unknown>> = {
    'a list': rows => t.db.exec(insertNote.values(rows)),
    'rows with different keys': rows =>
      t.db.exec(insertNote.values(rows.map((row, at) => (at ? row : { ...row, rank: 1 })))),
    'a batch': rows => t.db.batch(rows.map(row => insertNote.values(row))),
    'a cached list': rows => t.db.exec(sql.cache({}, () => insertNote.values(rows))()),
    execMany: rows => t.db.execMany(add, rows),
    copyIn: rows => t.db.copyIn(Note, rows),
    whereNotExists: rows => t.db.exec(insertNote.values(rows).whereNotExists(n => n.title)),
    'whereNotExists on the made column': rows =>
      t.db.exec(insertNote.values(rows).whereNotExists(n => n.label)),
    'an upsert': rows =>
      t.db.exec(
        insertNote
          .values(rows)
          .onConflict(n => n.title)
          .doUpdate('rank'),
      ),
    'a WITH query that is read twice': rows => {
      const added = sql.with('added', insertNote.values(rows).returning())
      return t.db.all(
        sql.select({ a: added }).join({ b: added }, ({ a, b }) => a.title.eq(b.title)),
      )
    },
    'raw SQL': rows => t.db.exec(sql`with a as (${insertNote.values(rows)}) select 1`),
    'a merge from a list': rows =>
      t.db.exec(
        sql
          .merge({ n: Note })
          .using({ s: listed(...rows.map(row => row.title)) }, ({ n, s }) => n.title.eq(s.title))
          .whenNotMatched()
          .insert(({ s }) => ({ title: s.title })),
      ),
  }

  test.each(Object.entries(routes))('onInsert runs once for each row of %s', async (_, write) => {
    await write(titled(3))
    await expectMade(3)
  })

  test('each execution gets fresh values, and building gets none', async () => {
    const again = sql.cache({ title: pg.text }, p =>
      insertNote.values({ title: p.title }).returning(n => n.label),
    )
    const statements = [
      insertNote.values({ title: 'a' }).returning(n => n.label),
      insertNote.values([{ title: 'a' }]).returning(n => n.label),
      again({ title: 'a' }),
    ]
    expect(calls.insert).toBe(0)
    const seen = []
    for (const statement of [...statements, ...statements]) {
      seen.push((await t.db.one(statement)).n)
      await t.db.exec(sql.delete(Note).allRows())
    }
    expect(seen).toEqual(range(6, 1))
  })

  test('a value that a row gives wins, and only the other rows get a call', async () => {
    const token = '00000000-0000-0000-0000-000000000000'
    await t.db.exec(insertNote.values([{ title: 'a', label: { n: 50 } }, { title: 'b' }]))
    await t.db.exec(insertNote.values([{ title: 'c', token }, { title: 'd' }]))
    await t.db.copyIn(Note, [{ title: 'e' }, { title: 'f', label: { n: 60 }, token }])
    const rows = await notes()
    expect(rows.map(row => row.label.n)).toEqual([50, 1, 2, 3, 4, 60])
    expect(rows.filter(row => row.token === token).map(row => row.title)).toEqual(['c', 'f'])
  })

  test('a callback may give another expression, or a value, each time', async () => {
    let count = 0
    makeTitle = () => (++count % 3 ? fn.upper(sql.value(`a\t${count}`, pg.text)) : `b${count}`)
    await t.db.exec(sql.insert(Titled).values([{}, {}, {}]))
    await t.db.copyIn(Titled, [{}, {}, {}])
    const cached = sql.cache({}, () => sql.insert(Titled).values({}))
    await t.db.execMany(cached, [{}, {}, {}])
    const expected = range(9, 1).map(n => (n % 3 ? `A\t${n}` : `b${n}`))
    expect((await titles()).sort()).toEqual(expected.sort())
  })

  test('rows that read a write stay in one statement', async () => {
    const added = sql.with('added', sql.insert(Draft).values({ title: 'abc' }).returning())
    const rank = fn.coalesce(
      sql
        .select(added)
        .cols(d => fn.length(d.title))
        .scalar(),
      0,
    )
    const rows = ['a', 'b', 'a'].map(title => ({ title, rank }))
    await t.db.exec(insertNote.values(rows).whereNotExists(n => n.title))
    await expectMade(2, 3)
    expect(await titles()).toEqual(['abc'])
  })

  test('rows of a select take an expression each, but never share a value', async () => {
    await t.db.exec(sql.insert(Draft).values(['a', 'a', 'b'].map(title => ({ title }))))
    const merge = sql.merge({ n: Note }).using({ d: Draft }, ({ n, d }) => n.title.eq(d.title))
    for (const statement of [
      insertNote.fromSelect(draftTitles),
      insertNote.fromSelect(draftTitles).whereNotExists(n => n.title),
      merge.whenNotMatched().insert(({ d }) => ({ title: d.title })),
    ]) {
      await expect(t.db.exec(statement)).rejects.toThrow(/onInsert of note.label .* expression/)
    }

    const labelled = sql
      .select(Draft)
      .cols(d => ({ title: d.title, label: d.title }))
      .distinct()
    expect(await t.db.exec(insertNote.fromSelect(labelled))).toBe(2)
    expect(await t.db.exec(insertNote.fromSelect(labelled).whereNotExists(n => n.title))).toBe(0)
    expect(
      await t.db.one(sql`select count(distinct token)::int from note`.rows({ n: pg.int4 })),
    ).toEqual({ n: 2 })
  })

  test('a source of one row takes a value', async () => {
    const one = sql.select().cols(() => ({ title: sql.value('a', pg.text) }))
    await t.db.exec(insertNote.fromSelect(one))
    const merge = sql.cache({ title: pg.text }, p =>
      sql
        .merge({ n: Note })
        .using({ s: sql.values({ title: pg.text }, [p]) }, ({ n, s }) => n.title.eq(s.title))
        .whenNotMatched()
        .insert(({ s }) => ({ title: s.title })),
    )
    await t.db.execMany(merge, [{ title: 'b' }, { title: 'c' }])
    await expectMade(3)
  })

  test('onUpdate runs once for each execution of every kind of update', async () => {
    await t.db.exec(insertNote.values({ title: 'a' }))
    expect(await notes()).toMatchObject([{ edit: null, formerRank: null }])
    const raise = sql
      .update(Note)
      .set(n => ({ rank: n.rank.plus(1) }))
      .allRows()
    const bound = sql.cache({ by: pg.int4 }, p => raise.set(n => ({ rank: n.rank.plus(p.by) })))({
      by: 1,
    })
    const conflict = (rank: number) =>
      insertNote.values({ title: 'a', rank }).onConflict(n => n.title)
    const updates = [
      raise,
      raise,
      bound,
      bound,
      conflict(5).doUpdate('rank'),
      conflict(0).doUpdate({ rank: 6 }),
      sql.select(sql.with('raised', raise.returning())),
      sql
        .merge({ n: Note })
        .using({ s: listed('a') }, ({ n, s }) => n.title.eq(s.title))
        .whenMatched()
        .update({ rank: 8 }),
    ]
    for (const [index, update] of updates.entries()) {
      await t.db.exec(update)
      expect(await notes()).toMatchObject([{ rank: index + 1, edit: index + 1, formerRank: index }])
    }

    await t.db.exec(raise.set({ edit: null }))
    await t.db.exec(conflict(0).doNothing())
    expect([(await notes())[0]?.edit, calls.update]).toEqual([null, updates.length])
  })

  test('the database needs no default for such a column', async () => {
    await expect(checkModels(t.db, [Note], { strict: true })).resolves.toBeUndefined()
  })

  test.runIf(t.driver === 'postgres')('any number of rows fits', async () => {
    await t.db.copyIn(
      Note,
      range(30_000).map(n => ({ title: `${n}`.padStart(30) })),
    )
    expect(
      await t.db.one(sql`select count(distinct token)::int from note`.rows({ n: pg.int4 })),
    ).toEqual({ n: 30_000 })

    let count = 0
    makeTitle = () => sql.value(`${++count}`, pg.text)
    const insert = sql.insert(Titled).values(range(30_001).map(() => ({})))
    expect([await t.db.exec(insert), count]).toEqual([30_001, 30_001])
    expect(() => sql.select(sql.with('added', insert.returning())).render()).toThrow(
      /several statements/,
    )
  })
})

describe('without a database', () => {
  test('a list stays one array for each column', () => {
    const textOf = (rows: Insert<Note>[]) => insertNote.values(rows).render().sql
    expect(textOf(titled(2))).toContain('unnest(')
    expect(textOf([{ title: 'a', label: { n: 1 } }, ...titled(500)])).toBe(textOf(titled(2)))
  })

  test('render shows what an execution would send', () => {
    const insert = insertNote.values({ title: 'a' })
    expect(insert.render()).toEqual({
      sql: 'INSERT INTO "note" ("title", "label", "token") VALUES ($1, $2, gen_random_uuid())',
      params: ['a', { n: 1 }],
    })
    expect(sql.cache({}, () => insert).render().params).toEqual(['a', { n: 2 }])
  })

  test('the statements of one upsert share one call of onUpdate', () => {
    const rows = titled(8000).map((row, at) => (at ? row : { ...row, rank: 1 }))
    const { sql: text } = insertNote
      .values(rows)
      .onConflict(n => n.title)
      .doUpdate('rank')
      .render()
    expect([text.split('INSERT').length - 1, calls.update]).toEqual([2, 1])
  })

  test('an update that sets nothing else is refused', () => {
    const nothing = { rank: undefined }
    const upsert = insertNote
      .values({ title: 'a' })
      .onConflict(n => n.title)
      .doUpdate(nothing)
    for (const statement of [sql.update(Note).set(nothing).allRows(), upsert]) {
      expect(() => statement.render()).toThrow(/nothing to set/)
    }
  })

  test('given values are checked when the statement is built, and made ones when it runs', () => {
    expect(() => sql.insert(Titled).values([{}, { title: untyped(1) }])).toThrow(/index 1/)
    for (const [given, error] of [
      [1, EncodeError],
      [null, EncodeError],
      [undefined, BuildError],
      [Promise.resolve(''), BuildError],
    ] as const) {
      makeTitle = () => given
      for (const rows of [{}, [{}]])
        expect(() => sql.insert(Titled).values(rows).render()).toThrow(error)
    }
  })

  test('a declaration that cannot work is refused', () => {
    class Wrong extends Model('wrong') {
      id = column(pg.int4)
        .identity({ always: true })
        .onInsert(() => 1)
    }
    expect(() => sql.select(Wrong)).toThrow(/wrong.id is generated/)
    // @ts-expect-error: it takes a function
    expect(() => column(pg.int4).onUpdate(1)).toThrow(/takes a function/)
    // @ts-expect-error: the column is not nullable
    column(pg.int4).onInsert(() => null)
    // @ts-expect-error: a time is no integer
    column(pg.int4).onUpdate(() => fn.now())
  })

  test('only onInsert makes a column optional', () => {
    class Pair extends Model('pair') {
      a = column(pg.int4).onInsert(() => 1)
      b = column(pg.int4).onUpdate(() => 1)
    }
    expectTypeOf<Insert<Pair>>().toEqualTypeOf<{ b: number; a?: number | undefined }>()
    expect(() => sql.insert(Pair).values(untyped({}))).toThrow(/no value for pair.b/)
  })
})
