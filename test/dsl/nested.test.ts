import { pg, sql, type Typed } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { range } from '../support/helpers.js'
import { Order, shopSql, User } from '../support/shop.js'

const users = sql.select(User).orderBy(u => u.id)
const ordersOf = (u: User) => sql.select(Order).where(o => o.userId.eq(u.id))

onBothDrivers(shopSql, t => {
  test('nested rows keep their order and their limit', async () => {
    const query = users.limit(2).cols(u => ({
      ids: ordersOf(u)
        .orderBy(o => o.total)
        .cols(o => o.id)
        .nested(),
      top: ordersOf(u)
        .orderBy(o => o.total.desc())
        .limit(1)
        .map(o => o.total)
        .nested(),
      last: ordersOf(u)
        .orderBy(o => o.id.desc())
        .nestedOne(),
      buyers: ordersOf(u)
        .cols(o => o.userId)
        .distinct()
        .nested(),
    }))
    expect(await t.db.all(query)).toEqual([
      {
        ids: [11, 10],
        top: ['12.50'],
        buyers: [1],
        last: { id: 11, userId: 1, total: '7', placedAt: new Date('2024-03-02T12:00Z') },
      },
      { ids: [], top: [], buyers: [], last: null },
    ])
  })

  test('nesting is deep at no extra cost in escaping, and passes through a subquery', async () => {
    const text = '"\\'
    const deep = range(40).reduce<Typed>(
      inner =>
        sql
          .select()
          .cols(() => inner)
          .nested(),
      sql.value(text, pg.text),
    )
    const expected = range(40).reduce<unknown>(inner => [inner], text)
    expect(await t.db.one(sql.select(sql.select().cols(() => ({ deep }))))).toEqual({
      deep: expected,
    })
  })

  test('json builds the rows on the server, under their keys', async () => {
    const query = users.limit(2).cols(u => ({
      ...u.card,
      tags: u.tags,
      pair: [u.isActive, u.data.get('company')],
      orders: ordersOf(u)
        .orderBy(o => o.id)
        .cols(o => ({ total: o.total, big: o.id.cast(pg.int8) }))
        .nested(),
      last: ordersOf(u)
        .orderBy(o => o.id.desc())
        .cols(o => o.placedAt)
        .nestedOne(),
    }))
    const expected = [
      {
        id: 1,
        name: 'ann',
        tags: ['vip', 'new'],
        pair: [true, 'Acme'],
        orders: [
          { total: '12.50', big: '10' },
          { total: '7', big: '11' },
        ],
        last: '2024-03-02T12:00:00+00:00',
      },
      { id: 2, name: 'ben', tags: [], pair: [true, null], orders: [], last: null },
    ]
    expect(JSON.parse(await t.db.one(query.json()))).toEqual(expected)
    expect(JSON.parse(`${await t.db.one(query.jsonOne())}`)).toEqual(expected[0])
    expect(await t.db.one(query.limit(0).json())).toBe('[]')
    expect(await t.db.one(query.limit(0).jsonOne())).toBeNull()
    expect(() =>
      query
        .map(row => row.id)
        .json()
        .render(),
    ).toThrow(/Leave map out/)
  })
})
