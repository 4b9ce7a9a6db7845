// What compiles runs, or gets a BuildError that names the cure.
import { and, BuildError, column, fn, Model, or, pg, type Query, sql } from 'tusq'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf, range } from '../support/helpers.js'

const pair = pg.custom('pair')

class Odd extends Model('odd') {
  id = column(pg.int4)
  pair = column(pair)
  code = column(pg.custom('code'))
  scores = column(pg.custom('scores'))
  doc = column(pg.json())
  docs = column(pg.array(pg.json()))
  ints = column(pg.array(pg.int4))
  texts = column(pg.array(pg.text))
  names = column(pg.array(pg.varchar()))
  loose = column(pg.citext)
  padded = column(pg.char(2))
}

const setupSql = `
  create extension citext;
  create type pair as (a int, b int);
  create domain code as varchar(3);
  create domain scores as int[];
  create table odd as select 1 as id, '(1,2)'::pair as pair, 'NOR'::code as code,
    '{1}'::scores as scores, '{}'::json as doc, '{}'::json[] as docs, '{1}'::int[] as ints,
    '{a}'::text[] as texts, '{a}'::varchar[] as names, 'a'::citext as loose, 'a'::char(2) as padded
  from generate_series(1, 2)`

const odd = sql.select(Odd)
const count = sql.count(Odd)

onBothDrivers(setupSql, t => {
  test('an address keeps its host beside an array of networks', async () => {
    const networks = sql.value(['10.0.0.0/8'], pg.array(pg.cidr))
    const addresses = sql.value(['10.0.0.1/8'], pg.array(pg.inet))
    expect(await t.db.one(count.where(() => networks.eq(addresses)))).toBe(0)
    expect(await t.db.one(count.where(() => networks.ne(addresses)))).toBe(2)
    expect(() => networks.in(odd.cols(() => addresses))).toThrow('Cast it to pg.array(pg.inet)')
  })

  test.each([
    { start: sql.value('10.0.0.0/8', pg.cidr), step: sql.value('10.0.0.1/8', pg.inet) },
    { start: sql.value('a', pg.citext), step: sql.value('B', pg.text) },
    { start: sql.value('a', pg.citext), step: sql.value('B', pg.varchar()) },
    { start: sql.value(['a'], pg.array(pg.citext)), step: sql.value(['B'], pg.array(pg.text)) },
  ])('a recursive $start.type.name may go on as $step.type.name', async ({ start, step }) => {
    const select = sql.select()
    const first = select.cols(() => ({ n: sql.value(1, pg.int4), value: start }))
    const walk = sql.recursive('walk', first, self =>
      sql
        .select(self)
        .where(s => s.n.lt(2))
        .cols(s => ({ n: s.n.plus(1), value: step })),
    )
    expect(await t.db.all(sql.select(walk).cols(w => w.value))).toEqual([
      await t.db.one(select.cols(() => start)),
      await t.db.one(select.cols(() => step)),
    ])
  })

  test('text that is made from bytes has the default collation, as a recursive start has', async () => {
    const first = sql.select().cols(() => sql.value('a', pg.text))
    const walk = sql.recursive(
      'walk',
      first,
      self => sql.select(self).cols(() => fn.convertFrom(new Uint8Array([98]), 'UTF8')),
      { distinct: true },
    )
    expect(await t.db.all(sql.select(walk))).toEqual(['a', 'b'])
  })

  test('a key of a group is the same key when it faces a mapped value', async () => {
    const time = new Date('2024-02-29T23:30:00Z')
    const epoch = pg.timestamptz.map(Number, ms => new Date(ms))
    const times = sql.value([time], pg.array(pg.timestamptz.precision(0)))
    const query = sql
      .select(fn.generateSeries(1, 2))
      .groupBy(n => times.at(n))
      .having(n => times.at(n).eq(sql.value(time.getTime(), epoch)))
      .cols(n => times.at(n))
    expect(await t.db.all(query)).toEqual([time])
  })

  test('a key that is an AND stays that key inside another AND', async () => {
    const query = sql
      .select(fn.generateSeries(1, 5))
      .summarize(
        n => ({ isInner: and(n.gt(1), n.lt(5)) }),
        () => ({ count: fn.count() }),
      )
      .where(group => [group.isInner, group.count.gt(1)])
    expect(await t.db.all(query)).toEqual([{ isInner: true, count: 3 }])
  })

  test('these filters all hold', async () => {
    const filters: Parameters<typeof count.where>[0][] = [
      o => o.pair.eq('(1,2)'),
      o => o.pair.in(['(1,2)', '(3,4)']),
      o => o.pair.notIn([]),
      o => fn.array(o.code).overlaps(fn.array(fn.coalesce(o.code, 'SWE'))),
      o => fn.least(fn.array(o.loose), o.names).has('a'),
      o => fn.array(fn.nullif(o.code, 'SWE')).has('NOR'),
      () => odd.cols(o => fn.array(fn.max(o.names.at(1))).has('a')).scalar(),
      o => o.names.remove(fn.upper(o.padded)).has('a'),
      o =>
        sql
          .row(o.id, fn.arrayReplace(o.names, 'b', fn.upper(o.padded)))
          .in(odd.cols(p => [p.id, p.names])),
      o => fn.array(o.loose).concat(fn.array(o.padded)).has('A'),
      o => fn.coalesce(o.names, o.texts).has('a'),
      o => o.names.eq(fn.coalesce(o.names, o.texts)),
      o => fn.array(o.padded).prepend(fn.lower(o.padded)).has('a'),
      o => fn.array(fn.coalesce(o.code, 'SWE')).has('NOR'),
      o => o.texts.eq(sql.any(odd.cols(other => other.names))),
      o => fn.array(o.padded).append(o.loose).remove(o.loose).eq([]),
      o => fn.arrayPosition(fn.array(o.loose), o.padded).eq(1),
      o => o.pair.between('(0,0)', '(2,2)'),
      o => o.pair.isDistinctFrom(null),
      o => fn.nullif(o.pair, '(1,2)').isNull(),
      o => sql.row(o.id, o.pair).in([[1, '(1,2)']]),
      o => o.code.ne('NORWAY'),
      o => o.scores.in(['{1}']),
      o =>
        o.id.in(
          odd
            .cols(other => other.ints)
            .limit(1)
            .scalar(),
        ),
      o => o.id.eq(sql.any(sql`select ints from odd limit 1`.as(pg.array(pg.int4)))),
      o => o.texts.eq(o.names),
      o => o.names.overlaps(o.texts),
      o => o.names.in(odd.cols(other => other.texts)),
      o => fn.coalesce(o.loose, o.padded).eq('A'),
      o => fn.least(o.padded, o.loose).eq('a'),
    ]
    for (const filter of filters) expect(await t.db.one(count.where(filter)), `${filter}`).toBe(2)
  })

  test('a cached statement compares composites and domains as values do', async () => {
    const find = sql.cache({ pair, pairs: pg.array(pair), code: pg.custom('code') }, p =>
      count.where(o => [o.pair.eq(p.pair), o.pair.notIn(p.pairs), o.code.ne(p.code)]),
    )
    expect(await t.db.one(find({ pair: '(1,2)', pairs: [], code: 'NORWAY' }))).toBe(2)
    expect(await t.db.one(find({ pair: '(1,2)', pairs: ['(1,2)'], code: 'a' }))).toBe(0)
  })

  test('a function of a rolled-up array is null in the totals', async () => {
    const query = odd
      .groupByRollup(o => o.ints.append(2))
      .cols(o => o.ints.append(2).remove(1))
      .orderBy(o => o.ints.append(2))
    expect(await t.db.all(query)).toEqual([[2], null])
  })

  test('distinct compares nested rows', async () => {
    const query = odd
      .cols(o => ({ id: o.id, all: odd.cols(p => [p.padded, p.doc]).nested() }))
      .distinct()
    const expected = [
      {
        id: 1,
        all: [
          ['a ', {}],
          ['a ', {}],
        ],
      },
    ]
    expect(await t.db.all(query)).toEqual(expected)
    expect(JSON.parse(await t.db.one(query.json()))).toEqual(expected)
    expect((await t.db.one(query.keyset({ limit: 5, cursor: null }))).rows).toEqual(expected)
  })

  test('a type that cannot be compared is refused wherever it would have to be', async () => {
    const docs = odd.cols(o => o.doc)
    const queries: (() => Query<unknown>)[] = [
      () => docs.distinct(),
      () => docs.distinctOn(o => o.doc),
      () => docs.groupBy(o => o),
      () => docs.orderBy(o => o.docs.desc()),
      () => docs.orderBy(() => docs.nested()),
      () => docs.union(docs),
      () => docs.exceptAll(docs),
      () => docs.where(o => o.docs.contains([])),
      () => docs.where(o => o.docs.has({})),
      () => odd.cols(o => o.docs.remove({})),
      () => odd.cols(o => fn.greatest(o.doc, o.doc)),
      () => odd.cols(o => fn.nullif(o.doc, {})),
      () => odd.cols(o => fn.max(o.docs)),
      () => odd.cols(o => fn.count(o.doc).distinct()),
      () => odd.cols(o => fn.mode().withinGroup(o.doc)),
      () => odd.cols(o => fn.rank().over({ partitionBy: o.doc })),
    ]
    for (const query of queries) {
      const error = await errorOf(() => t.db.all(query()))
      expect(error, `${query}`).toBeInstanceOf(BuildError)
      expect(error.message).toMatch(/Leave (it|them) out/)
    }
    expect(await t.db.all(docs.unionAll(docs))).toHaveLength(4)
  })

  test('citext meets char also where the user has cast to one of them', async () => {
    const padded = odd.cols(o => o.loose.cast(pg.char(2)))
    const loose = odd.cols(o => o.padded.cast(pg.citext))
    expect(await t.db.all(loose.union(padded))).toEqual(['a'])
    expect(
      await t.db.all(padded.union(loose.distinct().orderBy(o => o.padded.cast(pg.citext)))),
    ).toHaveLength(1)
  })

  test('an empty list of conditions can be a key', async () => {
    const none = () => or(or())
    expect(await t.db.all(odd.orderBy(none))).toHaveLength(2)
    expect(await t.db.all(odd.distinctOn(none).orderBy(none))).toHaveLength(1)
    expect(await t.db.all(odd.cols(none).distinct().orderBy(none))).toEqual([false])
    expect(await t.db.all(count.groupBy(o => o.ints.notIn([])))).toEqual([2])
    expect(await t.db.all(count.groupByRollup(none))).toEqual([2, 2])
  })

  test('a merge can read a recursive query', async () => {
    const one = sql.select().cols(() => sql.value(1, pg.int4))
    const numbers = sql.recursive('numbers', one, self =>
      sql
        .select(self)
        .cols(n => n.plus(1))
        .where(n => n.lt(3)),
    )
    const merge = sql.merge({ o: Odd }).using({ n: numbers }, ({ o, n }) => o.id.eq(n))
    expect(await t.db.exec(merge.whenMatched().update({ id: 1 }))).toBe(2)
  })

  test.each([250, 251, 40_000])('a list of %d rows or arrays works', async length => {
    const rows = range(length).map(n => [n, `(${n},2)`] as const)
    expect(await t.db.one(count.where(o => sql.row(o.id, o.pair).in(rows)))).toBe(2)
    expect(await t.db.one(count.where(o => o.ints.notIn(range(length).map(n => [n]))))).toBe(0)
    const some = rows.slice(2, 1500)
    expect(
      await t.db.one(count.where(o => sql.row(o.id, o.pair).in([...some, [o.id, o.pair]]))),
    ).toBe(2)
  })
})
