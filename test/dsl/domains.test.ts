// A value that is only compared or passed on need not fit the domain that it meets.
import { column, defineDomain, fn, Model, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'

const quantity = defineDomain('quantity', pg.int4)

class Item extends Model('item') {
  id = column(pg.int4)
  code = column(pg.custom('code'))
  codes = column(pg.array(pg.custom('code')))
  noCode = column(pg.custom('code')).nullable()
  weight = column(pg.custom('tenths'))
  noWeight = column(pg.custom('tenths')).nullable()
  scores = column(pg.custom('scores'))
  stock = column(quantity)
  stocks = column(pg.array(quantity))
}

const setupSql = `
  create domain code as varchar(3);
  create domain tenths as numeric(3, 1) check (value > 0);
  create domain scores as int4[];
  create domain quantity as int4;
  create table item (
    id int, code code, codes code[], no_code code, weight tenths, no_weight tenths,
    scores scores, stock quantity, stocks quantity[]);
  insert into item values (1, 'NOR', '{NOR}', null, 2.5, null, '{1}', 1, '{1}')`

const items = sql.select(Item)
const count = sql.count(Item)

type Row = Parameters<Parameters<typeof count.where>[0]>[0]

const long = (i: Row) => fn.coalesce(i.noCode, 'NORWAY')
const longs = (i: Row) => fn.array(long(i))
const fine = (i: Row) => fn.array(fn.coalesce(i.noWeight, '2.54'))
const many = <Item>(item: Item): Item[] => Array(300).fill(item)

const holding: Record<string, Parameters<typeof count.where>[0]> = {
  'a longer text': i => [longs(i).eq(['NORWAY']), longs(i).ne(['NOR'])],
  'a finer number': i => [fine(i).eq(['2.54']), fine(i).ne(['2.5'])],
  has: i => [longs(i).has('NORWAY'), longs(i).hasNot('NOR'), i.codes.hasNot(long(i))],
  'a column on either side': i => [i.codes.ne(longs(i)), longs(i).notOverlaps(i.codes)],
  'a list of expressions': i => i.codes.notIn([fn.arraySlice(i.codes, 2, 2), longs(i)]),
  'a subquery': i => [i.codes.notIn(items.cols(longs)), i.codes.ne(sql.all(items.cols(longs)))],
  'a subquery that gives the list': i => i.code.notIn(items.cols(longs).scalar()),
  'a row': i =>
    sql
      .row(i.id, i.codes)
      .in(items.cols(o => [o.id, longs(o)]))
      .eq(false),
  'a long list of rows': i =>
    sql
      .row(i.id, i.weight)
      .in([...many([1, '2.54'] as const), [1, '0']])
      .eq(false),
  'a long list with an expression': i =>
    sql
      .row(i.id, i.weight)
      .in(many([i.id, '2.54'] as const))
      .eq(false),
  'a long list of arrays': i => fine(i).notIn(many(['2.5'])),
  'a CASE without ELSE': i =>
    fn.array(sql.case(pg.custom('code')).when(i.id.eq(1), i.code).end()).eq(i.codes),
  'an empty list for a domain over an array': i => [
    i.scores.notIn([]),
    fn.coalesce(i.scores, '{}').notIn([]),
  ],
  'a declared domain in a multirange': i =>
    sql.value([{ lower: 1, upper: 2 }], pg.int4multirange).has(i.stock),
  'arrays of a declared domain': i => [i.stocks.has(1), fn.array(i.stock).eq(fn.array(i.id))],
}

onBothDrivers(setupSql, t => {
  test.each(Object.entries(holding))('compares rightly: %s', async (_, filter) => {
    expect(await t.db.one(count.where(filter))).toBe(1)
  })

  test('unnest gives back what a coalesce put in', async () => {
    const query = items.cols(i => {
      const both = fn.unnest({ code: longs(i), weight: fine(i).append('1') })
      return sql.select(both.withOrdinality()).nested()
    })
    expect(await t.db.one(query)).toEqual([
      { code: 'NORWAY', weight: '2.54', ordinality: 1 },
      { code: null, weight: '1', ordinality: 2 },
    ])
  })

  test('a page starts at an empty array of the base type', async () => {
    const sizes = sql
      .select(fn.generateSeries(0, 1))
      .orderBy(n => fn.arraySlice(items.cols(longs).scalar(), 1, n))
    const { next } = await t.db.one(sizes.keyset({ limit: 1, cursor: null }))
    expect((await t.db.one(sizes.keyset({ limit: 1, cursor: next }))).rows).toEqual([1])
  })

  test('a recursive step may leave a custom domain', async () => {
    const start = items.cols(i => ({ n: i.id, code: i.code }))
    const walk = sql.recursive('walk', start, self =>
      sql
        .select(self)
        .where(s => [s.n.lt(4), fn.array(s.code).has('NOR')])
        .cols(s => ({ n: s.n.plus(1), code: fn.coalesce(fn.nullif(s.code, 'NOR'), 'NORWAY') })),
    )
    expect(await t.db.all(sql.select(walk).cols(w => w.code))).toEqual(['NOR', 'NORWAY'])
  })

  test('a recursive step may leave a declared domain', async () => {
    const walk = sql.recursive(
      'walk',
      items.cols(i => ({ n: i.stock })),
      self =>
        sql
          .select(self)
          .where(s => s.n.lt(2))
          .cols(s => ({ n: s.n.plus(1) })),
    )
    expect(await t.db.all(sql.select(walk).cols(w => w.n))).toEqual([1, 2])
  })
})
