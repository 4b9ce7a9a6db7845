// A value passes through its column's codec and map by every route, in and out.
import { BuildError, column, DecodeError, EncodeError, fn, Model, pg, type Query, sql } from 'tusq'
import { beforeEach, expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf, untyped } from '../support/helpers.js'

const euros = pg.int4.map(
  cents => cents / 100,
  value => Math.round(value * 100),
)
const url = pg.text.map(
  text => new URL(text),
  value => value.href,
)
const branded = <Brand>() =>
  pg.int4.map(
    id => id as number & Brand,
    id => id,
  )

class Item extends Model('item') {
  id = column(branded<{ item: true }>()).primaryKey()
  ownerId = column(branded<{ owner: true }>())
  price = column(euros)
  history = column(pg.array(euros))
  stock = column(pg.int4)
  home = column(url)
  weight = column(pg.numeric)
}

class Moment extends Model('moment') {
  at = column(pg.timestamp)
  times = column(pg.array(pg.timestamp))
  exact = column(pg.timestamptzAsString)
  span = column(pg.interval)
  range = column(pg.int4range).nullable()
}

const setupSql = `
  create table item (id int primary key, owner_id int not null, price int not null,
    history int[] not null, stock int not null, home text not null, weight numeric not null);
  create table moment as select timestamp '2024-03-01 12:00' as at,
    array[timestamp '2024-03-02 12:00'] as times, timestamptz '2024-03-01 12:00:00.000001Z' as exact,
    interval '1 day 2 hours' as span, int4range(1, 5) as range`

const items = sql.select(Item)
const first = items.where(i => i.stock.eq(3))
const ids = items.cols(i => i.id).orderBy(i => i.id)
const prices = items.cols(i => i.price).orderBy(i => i.id)
const plain = (value: number) => sql.value(value, pg.int4)
const listed = sql.values({ id: pg.int4, price: pg.int4 }, [{ id: 1, price: 12 }])

onBothDrivers(setupSql, t => {
  beforeEach(async () => {
    await t.db.exec(sql`truncate item; insert into item values
      (1, 2, 1200, '{1200}', 3, 'https://a.io/', 1), (2, 1, 12, '{12}', 4, 'https://b.io/', 1)`)
  })

  test('a value that is declared plain finds what a plain value finds', async () => {
    const declared = { one: pg.int4, many: pg.array(pg.int4) }
    const filters: Parameters<typeof sql.cache<typeof declared, typeof ids>>[1][] = [
      p => ids.where(i => i.price.eq(p.one)),
      p => ids.where(i => p.one.eq(i.price)),
      p => ids.where(i => p.one.between(i.price, i.price)),
      p => ids.where(i => i.price.isNotDistinctFrom(p.one)),
      p => ids.where(i => i.price.in([p.one, 99])),
      p => ids.where(i => i.price.in(p.many)),
      p => ids.where(i => i.price.eq(sql.any(p.many))),
      p => ids.where(i => i.price.in(sql.select().cols(() => p.one))),
      p => ids.where(i => p.one.in(i.history)),
      p => ids.where(i => i.history.has(p.one)),
      p => ids.where(i => i.history.contains(p.many)),
      p => ids.where(i => sql.row(i.price, i.price).eq([p.one, plain(12)])),
      p => ids.where(i => fn.nullif(i.price, p.one).isNull()),
      () => ids.where(i => i.price.in(sql.select(listed).cols(v => v.price))),
    ]
    for (const filter of filters) {
      const found = await t.db.all(sql.cache(declared, filter)({ one: 12, many: [12] }))
      expect(found, `${filter}`).toEqual([1])
    }
  })

  test('a value that is declared plain is stored as a plain value is', async () => {
    const second = sql.update(Item).where(i => i.stock.eq(4))
    const patch = sql.cache({ price: pg.int4.nullable() }, p =>
      second.set(i => ({ price: fn.coalesce(p.price, i.price) })),
    )
    await t.db.exec(patch({ price: 7.5 }))
    await t.db.exec(patch({ price: null }))
    expect(await t.db.all(prices)).toEqual([12, 7.5])

    await t.db.exec(second.set(i => ({ price: sql.case(pg.int4).when(i.stock.gt(0), 8).else(9) })))
    expect(await t.db.all(prices)).toEqual([12, 8])

    const fromList = sql
      .update({ i: Item })
      .from({ v: listed })
      .set(({ v }) => ({ price: v.price, stock: v.price }))
      .where(({ i, v }) => i.ownerId.eq(v.id))
      .returning(({ i, v }) => [i.price, i.stock, v.price])
    expect(await t.db.all(fromList)).toEqual([[12, 12, 12]])

    const copy = first.cols(i => ({ ...i, id: plain(3), price: plain(5) }))
    expect(
      await t.db.all(
        sql
          .insert(Item)
          .fromSelect(copy)
          .returning(i => i.price),
      ),
    ).toEqual([5])
  })

  test('a value that cannot be of the mapped type is taken as stored', async () => {
    const byText = sql.cache({ home: pg.text }, p => ids.where(i => i.home.eq(p.home)))
    expect(await t.db.all(byText({ home: 'https://b.io/' }))).toEqual([2])
    expect(await t.db.all(ids.where(i => i.price.eq(plain(12).cast(pg.int4))))).toEqual([2])
  })

  test('a value that would skip the map inside a subquery is refused', async () => {
    const through = sql.cache({ price: pg.int4 }, p => {
      const given = sql.with(
        'given',
        sql.select().cols(() => p.price),
      )
      return sql.count({ i: Item, given }).where(({ i, given }) => i.price.eq(given))
    })
    expect(() => through({ price: 12 })).toThrow(/skip its map/)
    expect(await t.db.one(through({ price: 0 }))).toBe(0)
  })

  test('a value that would skip the map as a part of a key is refused', async () => {
    type Price = ReturnType<typeof plain>
    const bucket = (i: Item, price: Price) =>
      sql.case(pg.int4).when(i.stock.gt(3), price).else(price)
    const queries: ((price: Price) => Query<unknown>)[] = [
      price =>
        items
          .summarize(
            i => ({ key: bucket(i, price) }),
            i => ({ most: fn.max(i.price) }),
          )
          .cols(group => group.most.gt(group.key)),
      price => items.groupBy(() => price).cols(i => price.lt(fn.max(i.price))),
      price => items.distinctOn(i => bucket(i, price)).cols(i => i.price.gt(bucket(i, price))),
    ]
    for (const query of queries) {
      const cached = sql.cache({ price: pg.int4 }, p => query(p.price))
      expect(() => query(plain(20)).render(), `${query}`).toThrow(/skip its map/)
      expect(() => cached({ price: 20 }), `${query}`).toThrow(/skip its map/)
      expect(await t.db.all(query(plain(0)))).toEqual([true])
      expect(await t.db.all(cached({ price: 0 }))).toEqual([true])
    }

    const byPrice = sql.select({ i: Item, v: listed }).groupBy(({ v }) => v.price)
    const after = byPrice.cols(({ i, v }) => v.price.eq(fn.max(i.price)))
    expect(() => after.render()).toThrow(/skip its map/)
    const before = byPrice
      .where(({ i, v }) => i.price.lte(v.price))
      .cols(({ i, v }) => [v.price, fn.count().filter(i.price.eq(v.price))])
    expect(await t.db.all(before)).toEqual([[12, 1]])
  })

  test('a string of digits beside a mapped number is a numeric, unless the map gives strings', async () => {
    const asText = pg.int4.map(String, Number)
    const query = first.cols(i => ({
      branded: fn.greatest(i.id, '1.5'),
      mapped: fn.least(i.price, '1.5'),
      declared: fn.least(i.price, sql.value('1.5', pg.numeric)),
      sign: fn.sign(fn.least(i.price, '1.5')),
      own: fn.greatest(i.stock.cast(asText), '7'),
    }))
    expect(await t.db.one(query)).toEqual({
      branded: '1.5',
      mapped: '1.5',
      declared: '1.5',
      sign: '1',
      own: '7',
    })
  })

  test('a wider number beside a mapped one means the same with and without a fraction', async () => {
    const above = sql.cache({ cents: pg.numeric }, p => ids.where(i => i.price.gt(p.cents)))
    expect(await t.db.all(above({ cents: '11' }))).toEqual([1, 2])
    expect(await t.db.all(above({ cents: '11.5' }))).toEqual([1, 2])
    expect(await t.db.all(above({ cents: '12.5' }))).toEqual([1])

    const cheapest = first.cols(i => fn.least(i.price, '2'))
    const weights = first.cols(i => i.weight.plus('0.5'))
    expect((await t.db.all(cheapest.unionAll(weights))).sort()).toEqual(['1.5', '2'])
    const fraction = { price: sql.value('1.5', pg.numeric) }
    expect(() => sql.update(Item).set(untyped(fraction))).toThrow(EncodeError)
  })

  test('a wider value stays wide when it passes through a map', async () => {
    const [five, cent] = [sql.value('5', pg.numeric), sql.value(0.01, euros)]
    const range = sql.value({ lower: 1n, upper: 9n }, pg.int8range)
    const query = first.cols(i => ({
      halved: fn.greatest(five, cent).dividedBy(2).cast(pg.float8),
      unless: fn.nullif(five, cent).dividedBy(2).cast(pg.float8),
      within: range.has(fn.greatest(sql.value(5n, pg.int8), cent)),
      huge: fn.greatest(i.price, sql.value(2n ** 60n, pg.int8)),
    }))
    expect(await t.db.one(query)).toEqual({
      halved: 2.5,
      unless: 2.5,
      within: true,
      huge: 2n ** 60n,
    })
  })

  test('the other values of nullif and lag pass through the map with the first', async () => {
    const count = sql.count(Item)
    expect(await t.db.one(count.where(i => i.price.eq(fn.nullif(plain(12), 12))))).toBe(0)
    expect(await t.db.one(count.where(i => i.price.eq(fn.nullif(plain(12), 1200))))).toBe(1)
    expect(() => count.where(i => i.price.eq(fn.nullif(plain(12), i.stock)))).toThrow(
      /skip its map/,
    )
    const found = first.cols(i => i.price.eq(fn.lag(plain(1), 1, 12).over()))
    expect(await t.db.one(found)).toBe(true)
  })

  test('the codec of a column refuses a value by every route', async () => {
    const update = sql.update(Item).allRows()
    const stocks = sql.values({ stock: pg.numeric }, [{ stock: '1.5' }])
    const setWeight = sql.cache({ weight: pg.float8 }, p => update.set({ weight: p.weight }))
    const writes = [
      () => update.set({ weight: Number.NaN }),
      () => update.set({ weight: Number.POSITIVE_INFINITY }),
      () => update.set({ stock: sql.value(1.5, pg.float8) }),
      () => setWeight({ weight: Number.NaN }),
      () =>
        sql
          .update({ i: Item })
          .from({ stocks })
          .set(s => ({ stock: s.stocks.stock }))
          .allRows(),
    ]
    for (const write of writes) expect(write, `${write}`).toThrow(EncodeError)
    expect(await t.db.all(update.set({ weight: 'NaN' }).returning(i => i.weight))).toEqual([
      'NaN',
      'NaN',
    ])
    const raw = sql`select ${Number.NaN}::float8 as n`.rows({ n: pg.float8 })
    expect(await t.db.one(raw)).toEqual({ n: Number.NaN })
  })

  test('sides with different maps are refused when selected, and still work in SQL', async () => {
    const mixed: (() => Query<unknown>)[] = [
      () => items.cols(i => i.price).unionAll(items.cols(i => i.stock)),
      () => items.cols(i => i.stock).union(items.cols(i => i.price)),
      () => items.cols(i => fn.coalesce(i.stock, i.price)),
      () => items.cols(i => fn.greatest(i.price, items.cols(o => fn.max(o.stock)).scalar())),
      () => items.cols(i => sql.case(euros).when(i.stock.gt(3), i.stock).else(i.price)),
      () => items.cols(i => fn.array(i.price, i.stock)),
      () => items.cols(i => i.history.append(i.stock)),
      () => items.cols(i => i.history.concat(fn.array(i.stock)).at(1)),
      () => items.cols(i => sql.select(sql.values({ n: euros }, [{ n: i.stock }])).nested()),
      () => items.cols(i => fn.lag(i.price, 1, i.stock).over()),
      () => items.cols(i => fn.arrayAgg(fn.least(i.price, i.stock))).json(),
    ]
    for (const query of mixed) {
      const error = await errorOf(() => t.db.all(query()))
      expect(error, `${query}`).toBeInstanceOf(BuildError)
      expect(error.message).toMatch(/different maps.*cast/)
    }
    expect(await t.db.all(ids.where(i => fn.greatest(i.stock, i.price).gt(100)))).toEqual([1])
    expect(await t.db.one(first.cols(i => fn.greatest(i.price, i.stock).cast(euros)))).toBe(12)
  })

  test('brands, given values and computed values go with any side', async () => {
    const row = first.cols(i => [
      fn.greatest(i.id, i.ownerId, i.stock),
      fn.least(i.price, plain(5)),
      fn.least(plain(5), i.price),
      sql.case(euros).when(i.stock.gt(0), i.price.times(2)).else(i.price),
      sql.case(pg.int4).when(i.stock.gt(0), i.price).else(0),
    ])
    expect(await t.db.one(row)).toEqual([3, 5, 5, 24, 12])
    const five = sql.select().cols(() => plain(5))
    const price = first.cols(i => i.price)
    expect(await t.db.all(price.unionAll(five))).toEqual([12, 5])
    expect(await t.db.all(five.unionAll(price))).toEqual([5, 12])
  })

  test('maps that differ only on some rows are found on those', async () => {
    const other = pg.int4.map(
      value => (value === 12 ? -1 : value * 2),
      value => value / 2,
    )
    const twice = pg.int4.map(
      value => value * 2,
      value => value / 2,
    )
    const sides = (stock: number) =>
      items
        .where(i => i.stock.eq(stock))
        .cols(i => fn.coalesce(i.price.cast(twice), i.price.cast(other)))
    expect(await t.db.one(sides(3))).toBe(2400)
    expect(await errorOf(() => t.db.one(sides(4)))).toBeInstanceOf(DecodeError)
  })

  test('nested rows in coalesce are each read by their own layout', async () => {
    const nothing = first.where(i => i.stock.eq(0)).cols(i => ({ a: i.stock, b: i.stock }))
    const swapped = first.cols(i => ({ b: i.price, a: i.stock }))
    const either = sql.select().cols(() => fn.coalesce(nothing.nestedOne(), swapped.nestedOne()))
    expect(await t.db.one(either)).toEqual({ a: 3, b: 12 })
    expect(await t.db.one(sql.select().cols(() => either.nested()))).toEqual([{ a: 3, b: 12 }])
    const same = sql.select().cols(() => fn.coalesce(nothing.nestedOne(), nothing.nestedOne()))
    expect(same.render().sql).not.toContain('||')
  })

  test('a given value that is also a key of its select is refused with the cure', async () => {
    const five = sql.select(Item).cols(() => plain(5))
    for (const keyed of [five.groupBy(() => plain(5)), five.distinct().orderBy(() => plain(5))]) {
      const queries = [
        () => prices.union(keyed),
        () => keyed.union(prices),
        () => ids.where(i => i.price.in(keyed)),
      ]
      for (const query of queries) {
        const error = await errorOf(() => t.db.all(query()))
        expect(error, `${query}`).toBeInstanceOf(BuildError)
        expect(error.message).toMatch(/column's own type/)
      }
    }
    const other = five.groupBy(i => i.stock).distinct()
    expect(await t.db.all(other.unionAll(first.cols(i => i.price)))).toEqual([5, 12])
  })

  test('the elements of a choice of arrays keep the declared form', async () => {
    const homes = (i: Item) =>
      sql.case(pg.array(pg.text)).when(i.stock.gt(0), fn.array(i.home)).else([])
    const home = await t.db.one(first.cols(i => i.home))
    expect(await t.db.one(first.cols(i => homes(i).at(1)))).toBe(home.href)
  })

  test('a choice of arrays keeps the null elements of the side that has them', async () => {
    const gaps = sql.value([null, 5], pg.array(pg.int4.nullable()))
    expect(await t.db.one(first.cols(i => fn.coalesce(gaps, i.history)))).toEqual([null, 5])
  })

  test.each([-8e13, -4e12, 4e14, 8.64e15])('json() writes the time %d in ISO 8601', async time => {
    const date = new Date(time)
    const query = sql.select().cols(() => ({
      zoned: sql.value(date, pg.timestamptz),
      plain: sql.value(date, pg.timestamp),
      list: sql.value([date], pg.array(pg.timestamptz)),
    }))
    const json = await t.db.transaction(async tx => {
      await tx.exec(sql`set local timezone = 'Asia/Kolkata'`)
      return tx.one(query.json())
    })
    expect(json).toBe(JSON.stringify(await t.db.all(query)))
  })

  test('json() gives what the rows have', async () => {
    const query = items
      .orderBy(i => i.id)
      .cols(i => ({ ...i, moments: sql.select(Moment).nested(), pair: [i.price, i.stock] }))
    const rows = JSON.parse(JSON.stringify(await t.db.all(query)))
    const isoDates = (key: string, value: unknown) =>
      key === 'at' ? new Date(untyped(value)).toJSON() : value
    const json = await t.db.one(query.json())
    expect(JSON.parse(json, isoDates)).toEqual(rows)
    expect(json).toContain('"at":"2024-03-01T12:00:00+00:00"')
    expect(await t.db.one(prices.jsonOne())).toBe('12')
    expect(await t.db.one(prices.where(i => i.stock.eq(0)).jsonOne())).toBeNull()
  })
})
