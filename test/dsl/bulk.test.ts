// A bulk write stores and refuses just what single writes would.
import {
  column,
  type Database,
  EncodeError,
  fn,
  type Insert,
  Model,
  pg,
  type Statement,
  sql,
} from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range } from '../support/helpers.js'

const mood = pg.enum('mood', ['sad', 'glad'])

class Thing extends Model('thing', { schema: 'app' }) {
  code = column(pg.custom('code')).nullable()
  codes = column(pg.array(pg.custom('code'))).nullable()
  short = column(pg.custom('short_list')).nullable()
  pair = column(pg.custom('pair')).nullable()
  box = column(pg.custom('box')).nullable()
  sure = column(pg.custom('sure')).nullable()
  mood = column(mood).nullable()
  moods = column(pg.array(mood)).nullable()
}

class Invoice extends Model('invoice') {
  id = column(pg.int4).identity()
}

class Line extends Model('line') {
  id = column(pg.int4).identity()
  invoiceId = column(pg.int4).nullable()
  n = column(pg.int4)
  note = column(pg.text).nullable()
}

const setupSql = `
  create schema app;
  create domain code as varchar(3) check (value <> 'bad');
  create domain short_list as varchar(2)[];
  create domain sure as text not null default 'yes';
  create type pair as (a int, b varchar(2));
  create type app.mood as enum ('sad', 'glad');
  create table app.thing (code code, codes code[], short short_list, pair pair, box box, sure sure,
    mood app.mood, moods app.mood[]);
  create table diary (mood app.mood);
  create table invoice (id serial);
  create table line (id serial, invoice_id int, n int not null, note text)`

const rows: Insert<Thing>[] = [
  { code: 'NOR' },
  { code: 'a"\\' },
  { code: 'NORWAY' },
  { code: 'bad' },
  { code: null },
  { codes: ['a', 'NOR'] },
  { codes: ['NORWAY'] },
  { short: '{ab,NULL}' },
  { short: '{abc}' },
  { pair: '(1,"a,")' },
  { pair: '(1,abc)' },
  { box: '(2,2),(1,1)' },
  { sure: null },
  { mood: 'glad' },
  { moods: ['sad', 'glad'] },
]

/** What a write leaves in the table, or the code with which the server refuses it. */
async function outcome(db: Database, write: Statement): Promise<unknown> {
  await db.exec(sql`truncate app.thing`)
  return db.exec(write).then(
    () => db.all(sql.select(Thing)),
    error => error.code,
  )
}

onBothDrivers(setupSql, t => {
  test.each(rows)('%o in a list is as it is alone', async row => {
    const insert = sql.insert(Thing)
    const alone = await outcome(t.db, insert.values(row))
    expect(await outcome(t.db, insert.values([row]))).toEqual(alone)
    expect(`${alone}`).not.toMatch(/^42/)
  })

  test('sql.values cuts no value to fit a domain', async () => {
    const list = sql.select(sql.values({ code: pg.custom('code') }, [{ code: 'NORWAY' }]))
    expect(await outcome(t.db, sql.insert(Thing).fromSelect(list))).toBe('22001')
  })

  test('an enum whose schema is named nowhere gets the cure, which works', async () => {
    const insertAs = (type: typeof mood) => {
      class Diary extends Model('diary') {
        mood = column(type)
      }
      return t.db.exec(sql.insert(Diary).values([{ mood: 'sad' }, { mood: 'glad' }]))
    }
    await expect(insertAs(mood)).rejects.toThrow('pg.enum(name, labels, { schema })')
    await insertAs(pg.enum('mood', ['sad', 'glad'], { schema: 'app' }))
    const stored = await t.db.all(sql`select mood from diary`.rows({ mood }))
    expect(stored).toEqual([{ mood: 'sad' }, { mood: 'glad' }])
  })

  test('a write that the rows read runs once, however many they are', async () => {
    const invoice = sql.with('new', sql.insert(Invoice).values({}).returning())
    const invoiceId = () =>
      sql
        .select(invoice)
        .cols(i => i.id)
        .scalar()
    const lines = (numbers: number[]) =>
      numbers.map((n, at) => ({ invoiceId: invoiceId(), n, note: `${at}` }))

    await t.db.exec(sql.insert(Line).values({ n: 2 }))
    const absent = sql
      .insert(Line)
      .values(lines([3, 2, 1, 3]))
      .whereNotExists(l => l.n)
    expect(await t.db.all(absent.returning(l => [l.invoiceId, l.n, l.note]))).toEqual([
      [1, 3, '0'],
      [1, 1, '2'],
    ])
    expect(await t.db.exec(sql.insert(Line).values(lines(range(10_001))))).toBe(10_001)
    expect(await t.db.one(sql.count(Invoice))).toBe(2)
    expect(await t.db.one(sql.select(Line).cols(l => fn.max(l.invoiceId)))).toBe(2)

    const uneven = sql.insert(Line).values([{ n: 7 }, ...lines([8, 9])])
    await expect(t.db.exec(uneven.whereNotExists(l => l.n))).rejects.toThrow(/Run that write first/)
    expect(await t.db.one(sql.count(Invoice))).toBe(2)
  })
})

test('rows past the longest text are refused with the cure', () => {
  const note = 'x'.repeat(10_000_000)
  const insert = () => sql.insert(Line).values(range(51).map(n => ({ n, note })))
  expect(insert).toThrow(EncodeError)
  expect(insert).toThrow(/line.note.*copyIn/)
})
