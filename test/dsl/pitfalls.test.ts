// Kinds of fault that query builders are known for. Each test holds the right result.
import {
  and,
  BuildError,
  column,
  EncodeError,
  exists,
  fn,
  Model,
  opt,
  or,
  type Pg,
  pg,
  sql,
  type Typed,
} from 'tusq'
import { isolate } from 'tusq/testing'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range, untyped } from '../support/helpers.js'
import { Book, librarySql, Shelf } from '../support/library.js'

const ids = sql
  .select(Shelf)
  .cols(s => s.id)
  .orderBy(s => s.id)

onBothDrivers(librarySql, t => {
  beforeEach(() => isolate(t.db))

  test('the SQL groups as the calls do', async () => {
    expect(
      await t.db.all(ids.where(() => sql`id = 2 or id = 1`.as(pg.bool)).where(s => s.open)),
    ).toEqual([1])
    expect(await t.db.all(ids.where(s => [or(s.id.eq(2), s.id.eq(1)), s.open]))).toEqual([1])
    expect(await t.db.all(ids.where(s => sql`${s.id.plus(1)} * 2 = 4 -- one`.as(pg.bool)))).toEqual(
      [1],
    )
  })

  test('filters add up, and builders do not change', async () => {
    const noNote = ids.where(s => s.note.isNull())
    const before = noNote.render()
    expect(await t.db.all(noNote.where(s => s.open))).toEqual([1])
    expect(noNote.render()).toEqual(before)
    expect(await t.db.all(noNote)).toEqual([1, 3])
  })

  test('a value that is changed later does not change the query', async () => {
    const wanted = [1]
    const query = ids.where(s => s.id.in(wanted))
    wanted.push(2)
    expect(await t.db.all(query)).toEqual([1])
  })

  test('a column belongs to its own table', async () => {
    const counts = ids.cols(s =>
      sql
        .count(Book)
        .where(b => b.shelfId.eq(s.id))
        .scalar(),
    )
    expect(await t.db.all(counts)).toEqual([2, 0, 0])

    const earlier = ids.cols(s =>
      sql
        .count(Shelf)
        .where(other => other.id.lt(s.id))
        .scalar(),
    )
    expect(earlier.render().sql).toContain(
      'FROM "shelf" AS "shelf_2" WHERE "shelf_2"."id" < "shelf"."id"',
    )
    expect(await t.db.all(earlier)).toEqual([0, 1, 2])
  })

  test('a builder that is used inside its own callback has its own tables', async () => {
    const base = ids.where(s => s.note.isNull())
    const notLast = base.where(a => exists(base.where(b => b.id.gt(a.id))))
    expect(await t.db.all(notLast)).toEqual([1])

    const pairs = sql.select({ s: Shelf }).leftJoin({ b: Book }, ({ s, b }) => b.shelfId.eq(s.id))
    const later = pairs
      .cols(x =>
        pairs
          .where(y => y.s.id.gt(x.s.id))
          .cols(y => y.b)
          .nested(),
      )
      .where(x => x.s.id.eq(2))
    expect(await t.db.all(later)).toEqual([[null]])
  })

  test('a column from another query is refused', async () => {
    let kept = untyped(undefined) as Shelf
    sql.select(Shelf).where(s => {
      kept = s
      return s.open
    })
    await expect(t.db.all(ids.where(() => kept.open))).rejects.toThrow(
      /shelf.open belongs to a table that is not in scope/,
    )
    await expect(t.db.all(sql.select(Book).where(b => b.id.eq(kept.id)))).rejects.toThrow(
      BuildError,
    )
  })

  test('text helpers take text literally', async () => {
    expect(await t.db.all(ids.where(s => s.name.contains('_')))).toEqual([1])
    expect(await t.db.all(ids.where(s => s.name.startsWith('a_')))).toEqual([1])
    expect(await t.db.all(ids.where(s => s.name.endsWith('%b')))).toEqual([])
    expect(await t.db.all(ids.where(s => s.name.like('a_b')))).toEqual([1, 2])
  })

  test('undefined is not a value', () => {
    const nothing = untyped(undefined)
    expect(() => ids.where(s => s.id.eq(nothing))).toThrow(/shelf.id.*got undefined/)
    expect(() => ids.where(s => s.id.in([nothing]))).toThrow(EncodeError)
    expect(() => ids.where(s => [s.open, nothing])).toThrow(/whereOpt/)
    expect(() => ids.where(() => nothing)).toThrow(BuildError)
    expect(() => ids.where(s => or(s.open, nothing))).toThrow(BuildError)
    expect(() => ids.whereOpt(() => opt(1, () => nothing))).toThrow(BuildError)
    expect(() => ids.limit(nothing)).toThrow(EncodeError)
    expect(() => sql`select ${nothing}`).toThrow(BuildError)
  })

  test('null is not equal', () => {
    const nothing = untyped(null)
    expect(() => ids.where(s => s.note.eq(nothing))).toThrow(/isNull/)
    expect(() => ids.where(s => s.note.notIn(['x', nothing]))).toThrow(/isNull/)
    expect(() => ids.whereOpt(s => opt(nothing, note => s.note.ne(note)))).toThrow(/isNull/)
    for (const type of [pg.text, pg.text.nullable()]) {
      const byNote = sql.cache({ note: type }, p => ids.where(s => s.note.eq(untyped(p.note))))
      expect(() => byNote({ note: nothing })).toThrow(/isNull/)
    }
  })

  test('a write never loses its filter', async () => {
    const absent = undefined as number | undefined
    for (const write of [sql.delete(Shelf), sql.update(Shelf).set({ name: 'z' })]) {
      for (const unfiltered of [
        untyped(write),
        write.whereOpt(s => [opt(absent, id => s.id.eq(id))]),
        write.where(() => []),
        write.where(() => and()),
        write.where(s => or(s.open, and(and()))),
      ]) {
        await expect(t.db.exec(unfiltered)).rejects.toThrow(/no condition.*allRows/)
      }
      expect(await t.db.exec(write.where(() => or()))).toBe(0)
    }
    const hidden = sql.select(Shelf).with(
      sql.with(
        'gone',
        sql.delete(Shelf).where(() => []),
      ),
    )
    await expect(t.db.all(hidden)).rejects.toThrow(BuildError)
    expect(await t.db.all(ids.cols(s => s.name))).toEqual(['a_b', 'axb', 'c'])
  })

  test('a partial update keeps what is undefined', async () => {
    const second = sql.update(Shelf).where(s => s.id.eq(2))
    expect(
      await t.db.one(second.set({ name: 'z', note: undefined }).returning(s => [s.name, s.note])),
    ).toEqual(['z', 'x'])
    await expect(t.db.exec(second.set({ note: undefined }))).rejects.toThrow(/nothing to set/)
  })

  test('an unknown key is named', () => {
    const body = untyped({ id: 4, name: 'd', isAdmin: true })
    expect(() => sql.update(Shelf).set(body)).toThrow(/isAdmin/)
    expect(() => sql.insert(Shelf).values(body)).toThrow(/isAdmin/)
    expect(() => sql.insert(Shelf).values([{ id: 5, name: 'e' }, body])).toThrow(/isAdmin/)
    expect(() => sql.insert(Shelf).values(untyped({ id: 4 }))).toThrow(/no value for shelf.name/)
  })

  test('empty lists', async () => {
    expect(await t.db.all(ids.where(s => s.id.in([])))).toEqual([])
    expect(await t.db.all(ids.where(s => s.note.notIn([])))).toEqual([1, 2, 3])
    expect(await t.db.exec(sql.insert(Shelf).values([]))).toBe(0)
    expect(
      await t.db.all(
        sql
          .insert(Shelf)
          .values([])
          .onConflict(s => s.id)
          .doUpdate('name')
          .returning(),
      ),
    ).toEqual([])
    expect(await t.db.all(sql.select(sql.values({ id: pg.int4 }, [])))).toEqual([])
  })

  test('size is no obstacle', async () => {
    const rows = range(100_000, 4).map(id => ({ id, name: `n${id}` }))
    expect(await t.db.exec(sql.insert(Shelf).values(rows))).toBe(100_000)
    expect(await t.db.one(sql.count(Shelf).where(s => s.id.notIn(range(70_000, 1))))).toBe(30_003)

    const books = sql.count(Book)
    expect(await t.db.one(books.where(b => or(...range(10_000, 11).map(id => b.id.eq(id)))))).toBe(
      1,
    )
    expect(
      await t.db.one(
        books.where(b => range(10_000, 11).reduce((all, id) => or(all, b.id.eq(id)), or())),
      ),
    ).toBe(1)
    expect(
      await t.db.one(range(10_000, 11).reduce((query, id) => query.where(b => b.id.ne(id)), books)),
    ).toBe(1)
  })

  test('bulk is the same as single', async () => {
    class Item extends Model('item') {
      id = column(pg.int4).identity()
      code = column(pg.varchar(3)).default('zzz')
      grid = column(pg.array(pg.array(pg.int4))).nullable()
      doc = column(pg.jsonb()).nullable()
      mood = column(pg.enum('mood', ['ok', 'sad'])).nullable()
    }
    // The defaults differ from the model's: it is the database's that count.
    await t.db.exec(sql`
      create type mood as enum ('ok', 'sad');
      create table item (id serial, code varchar(3) default 'abc', grid int[], doc jsonb default '1', mood mood default 'ok')`)
    const stored = async (inserts: Parameters<typeof t.db.exec>[0][]) => {
      await t.db.batch([sql`truncate item restart identity`, ...inserts])
      return await t.db.all(sql.select(Item).orderBy(i => i.id))
    }
    const full = { code: 'x', grid: [[1], [2]], doc: [1], mood: 'sad' } as const
    const mixed = [full, {}, { doc: null, mood: null }, { id: 50, grid: [] }, { doc: 'text' }]
    for (const rows of [mixed, [{}, {}], [full, { code: '', grid: null, doc: null, mood: null }]]) {
      expect(await stored([sql.insert(Item).values(rows)])).toEqual(
        await stored(rows.map(row => sql.insert(Item).values(row))),
      )
    }
    await expect(t.db.exec(sql.insert(Item).values([{ code: 'long' }]))).rejects.toMatchObject({
      code: '22001',
    })
  })

  test('a huge insert with uneven keys is still one atomic statement to its caller', async () => {
    const rows = range(40_000, 4).map(id => ({ id, name: 'n', ...(id % 2 ? { open: true } : {}) }))
    await expect(
      t.db.exec(sql.insert(Shelf).values([...rows, { id: 1, name: 'twin' }])),
    ).rejects.toMatchObject({ code: '23505' })
    expect(await t.db.one(sql.count(Shelf))).toBe(3)
    const returned = await t.db.all(
      sql
        .insert(Shelf)
        .values(rows)
        .returning(s => [s.id, s.open]),
    )
    expect(returned).toEqual(rows.map(row => [row.id, row.open ?? false]))
  })

  test('every key comes back whole, with its own value', async () => {
    const [long1, long2] = [`${'k'.repeat(80)}1`, `${'k'.repeat(80)}2`] as const
    const joined = sql
      .select({ s: Shelf })
      .join({ b: Book }, ({ s, b }) => [b.shelfId.eq(s.id), b.id.eq(11)])
      .cols(({ s, b }) => ({
        shelf: { id: s.id, name: s.name },
        book: { id: b.id, name: b.name },
        [long1]: s.id,
        [long2]: b.id,
        column1: b.name,
        '': s.name,
      }))
    const expected = {
      shelf: { id: 1, name: 'a_b' },
      book: { id: 11, name: 't' },
      [long1]: 1,
      [long2]: 11,
      column1: 't',
      '': 'a_b',
    }
    expect(await t.db.one(joined)).toEqual(expected)
    expect(await t.db.one(sql.select(sql.with('w', sql.select(joined))))).toEqual(expected)
    expect(await t.db.one(sql.select().cols(() => joined.nestedOne()))).toEqual(expected)
    expect(JSON.parse(await t.db.one(joined.json()))).toEqual([expected])
  })

  test('one expression, one parameter', async () => {
    const parity = (s: Shelf) => s.id.mod(2)
    const grouped = sql
      .select(Shelf)
      .cols(s => [parity(s).plus(10), fn.count()])
      .groupBy(parity)
      .having(s => parity(s).gte(0))
      .orderBy(parity)
    expect(await t.db.all(grouped)).toEqual([
      [10, 1],
      [11, 2],
    ])
    expect(
      await t.db.all(
        sql
          .select(Shelf)
          .cols(s => s.id)
          .distinctOn(parity)
          .orderBy(s => [parity(s), s.id]),
      ),
    ).toEqual([2, 1])
    expect(await t.db.all(sql.select(Shelf).cols(parity).distinct().orderBy(parity))).toEqual([
      0, 1,
    ])

    type Keyed = { id: Typed<Pg['int4']> }
    const raw = (s: Keyed) => sql`${s.id} % ${2}`.as(pg.int8AsNumber)
    const books = (s: Keyed) =>
      sql
        .count(Book)
        .where(b => [b.shelfId.eq(s.id), b.id.gt(10)])
        .scalar()
    for (const key of [raw, books]) {
      expect(await t.db.all(sql.select(Shelf).cols(key).groupBy(key).orderBy(key))).toEqual([0, 1])
      expect(
        await t.db.all(
          sql
            .select(Shelf)
            .groupByRollup(key)
            .cols(s => key(s).nullable())
            .orderBy(key),
        ),
      ).toEqual([0, 1, null])
    }
    const cached = sql.cache({ n: pg.int4 }, p =>
      sql
        .select(Shelf)
        .cols(s => s.id.mod(p.n))
        .groupBy(s => s.id.mod(p.n)),
    )
    expect(await t.db.all(cached({ n: 1 }))).toEqual([0])
  })

  test('equal values elsewhere do not change the text', () => {
    const text = (n: number) =>
      sql
        .select(Shelf)
        .cols(s => [s.id.mod(2), fn.sum(s.id.mod(n))])
        .where(s => s.id.mod(n).eq(n))
        .groupBy(s => s.id.mod(2))
        .having(() => fn.count().gt(n))
        .limit(n)
        .render().sql
    expect(text(2)).toBe(text(3))
  })

  test('an upsert on a partial index survives a generic plan', async () => {
    await t.db.exec(sql`create unique index on shelf (lower(name)) where note = 'it''s \\'`)
    for (const id of range(20, 10)) {
      const upsert = sql
        .insert(Shelf)
        .values({ id, name: 'Same', note: "it's \\" })
        .onConflict(s => fn.lower(s.name))
        .where(s => s.note.eq("it's \\"))
        .doUpdate('id')
      expect(await t.db.one(upsert.returning(s => s.id))).toBe(id)
    }
    expect(await t.db.one(sql.count(Shelf))).toBe(4)
  })

  test('text stays text', async () => {
    const hostile = `x"'); drop table shelf; --\\`
    const doc = sql.value({ [hostile]: { [hostile]: 1 } }, pg.jsonb())
    const query = sql
      .select({ [hostile]: Shelf })
      .limit(1)
      .cols(() => [
        doc.get(hostile).getText(hostile),
        doc.getPath([hostile, hostile]),
        sql`${hostile}`.as(pg.text),
      ])
    for (const conforming of ['on', ...(t.driver === 'postgres' ? ['off'] : [])]) {
      const settings = { standard_conforming_strings: conforming, escape_string_warning: 'off' }
      const applied = conforming === 'on' ? {} : { settings }
      expect(await t.db.transaction(tx => tx.one(query), applied)).toEqual(['1', 1, hostile])
    }
    const lookalike = untyped({
      node: { kind: 'keyword', sql: 'TRUE' },
      type: pg.text,
      toString: () => 'x',
    })
    expect(() => ids.where(s => s.name.eq(lookalike))).toThrow(EncodeError)
    expect(() => ids.where(() => lookalike)).toThrow(BuildError)
    expect(() => doc.get(lookalike)).toThrow(BuildError)
    expect(() => sql.id(lookalike)).toThrow(BuildError)
    expect(() => sql`${lookalike}`).toThrow(BuildError)
    expect(() => sql(untyped(hostile))).toThrow(/sql is a tag/)
    expect(() => ids.limit(untyped('1; --'))).toThrow(EncodeError)
    expect(() => fn.extract(untyped('year from now()) --'), fn.now())).toThrow(BuildError)
    expect(() => sql.operator('--', [pg.int4, pg.int4], pg.int4)).toThrow(BuildError)
  })

  test('a table on the optional side is null exactly when no row matched', async () => {
    class Note extends Model('note') {
      text = column(pg.text).nullable()
    }
    await t.db.exec(sql`create view note as select null::text as text`)
    const joined = sql
      .select({ s: Shelf })
      .leftJoin({ text: Note }, ({ s }) => s.id.eq(1))
      .orderBy(({ s }) => s.id)
    const deep = joined.cols(({ s, text }) => ({ id: s.id, in: { note: text } }))
    const expected = [
      { id: 1, in: { note: { text: null } } },
      { id: 2, in: { note: null } },
      { id: 3, in: { note: null } },
    ]
    expect(await t.db.all(deep)).toEqual(expected)
    expect(await t.db.all(sql.select(deep).orderBy(d => d.id))).toEqual(expected)
    expect(await t.db.one(sql.select().cols(() => deep.nested()))).toEqual(expected)
    expect(JSON.parse(await t.db.one(deep.json()))).toEqual(expected)

    const twice = sql
      .select({ s: Shelf })
      .leftJoin({ d: deep }, ({ s, d }) => [d.id.eq(s.id), s.id.lt(3)])
      .orderBy(({ s }) => s.id)
    expect(await t.db.all(twice.cols(({ d }) => d))).toEqual([expected[0], expected[1], null])
    expect(await t.db.all(twice.cols(({ d }) => d.in.note))).toEqual([{ text: null }, null, null])
  })

  test('nested equals flat', async () => {
    const books = sql.select(Book).orderBy(b => b.id)
    const nested = await t.db.one(
      sql
        .select(Shelf)
        .where(s => s.id.eq(1))
        .cols(s => books.where(b => b.shelfId.eq(s.id)).nested()),
    )
    expect(nested).toEqual(await t.db.all(books))
    expect(nested[0]).toMatchObject({
      big: 9007199254740993n,
      price: '12345678901234567.80',
      at: new Date('2024-03-01T12:00:00.123Z'),
    })

    const wide = books.cols(b =>
      Object.fromEntries(range(150).map(n => [`c${n}`, n % 2 ? b.big.plus(n) : b.name.isNull()])),
    )
    expect(await t.db.one(sql.select().cols(() => wide.nested()))).toEqual(await t.db.all(wide))
    expect(Object.keys(JSON.parse(await t.db.one(wide.json()))[0])).toHaveLength(150)
  })

  test('a NULL where the model allows none names the column and the cure', async () => {
    class Wrong extends Model('shelf') {
      id = column(pg.int4)
      note = column(pg.text)
    }
    const outer = sql
      .select({ s: Shelf })
      .leftJoin({ w: Wrong }, ({ s, w }) => s.id.eq(w.id))
      .cols(({ w }) => w)
    await expect(t.db.all(sql.select(Wrong))).rejects.toThrow(/shelf.note.*NULL.*nullable\(\)/)
    await expect(t.db.all(outer)).rejects.toThrow(/shelf.note/)
  })
})
