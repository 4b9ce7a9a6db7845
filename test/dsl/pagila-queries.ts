// The reference queries over Pagila, in the DSL: no raw fragment and no type assertion.
import { type Expr, exists, fn, not, or, type Pg, pg, type Statement, sql, type Window } from 'tusq'
import {
  Actor,
  Address,
  Category,
  City,
  Country,
  Customer,
  Film,
  FilmActor,
  FilmCategory,
  Inventory,
  Payment,
  Rental,
  Staff,
  Store,
} from './pagila-models.js'

const day = (text: string) => new Date(`${text}T00:00Z`)
const films = sql.select(Film)

function namesWithJ(model: typeof Actor | typeof Customer) {
  return sql
    .select(model)
    .cols(p => ({ name: p.firstName }))
    .where(p => p.firstName.like('J%'))
    .distinct()
}

function bucketOf(length: Expr<Pg['int2'], null>) {
  return sql.case(pg.text).when(length.lt(60), 'short').when(length.lt(120), 'medium').else('long')
}

const ranked = films.cols(f => ({
  rating: f.rating,
  title: f.title,
  place: fn.rank().over({ partitionBy: f.rating, orderBy: [f.length.desc(), f.title] }),
}))

const spend = sql.with(
  'spend',
  sql
    .select(Payment)
    .cols(p => ({ customerId: p.customerId, total: fn.sum(p.amount) }))
    .groupBy(p => p.customerId),
  { materialized: true },
)
const mean = sql.with(
  'mean',
  sql.select(spend).cols(s => ({ total: fn.avg(s.total) })),
)

const near = sql.recursive(
  'near',
  sql
    .select(Actor)
    .cols(a => ({ actorId: a.actorId, steps: sql.value(0, pg.int4) }))
    .where(a => a.actorId.eq(1)),
  self =>
    sql
      .select({ n: self })
      .join({ a: FilmActor }, ({ n, a }) => a.actorId.eq(n.actorId))
      .join({ b: FilmActor }, ({ a, b }) => b.filmId.eq(a.filmId))
      .cols(({ n, b }) => ({ actorId: b.actorId, steps: n.steps.plus(1) }))
      .where(({ n }) => n.steps.lt(2)),
  { distinct: true },
)

const documents = films.cols(f =>
  fn.jsonbBuildObject({ title: f.title, rating: f.rating, features: f.specialFeatures }),
)
const search = fn.websearchToTsquery('english', 'shark crocodile -boat')

const rates = sql.values({ label: pg.text, rate: pg.numeric }, [
  { label: 'cheap', rate: 0.99 },
  { label: 'dear', rate: 4.99 },
])
const deltas = sql.values({ id: pg.int4, delta: pg.numeric }, [
  { id: 1, delta: '1.00' },
  { id: 2, delta: '-0.50' },
])
const renames = sql.values({ id: pg.int4, name: pg.text }, [
  { id: 3, name: 'Kids' },
  { id: 98, name: 'Western' },
])

const changed = sql.with(
  'changed',
  sql
    .update({ f: Film })
    .from({ v: deltas })
    .set(({ f, v }) => ({
      rentalRate: f.rentalRate.plus(v.delta),
      specialFeatures: f.specialFeatures.append('Sale'),
    }))
    .where(({ f, v }) => f.filmId.eq(v.id))
    .returning(({ f }) => ({ id: f.filmId, rate: f.rentalRate, features: f.specialFeatures })),
)

const gone = sql.with(
  'gone',
  sql
    .delete({ fa: FilmActor })
    .using({ a: Actor })
    .where(({ fa, a }) => [a.actorId.eq(fa.actorId), a.lastName.eq('GUINESS')])
    .returning(({ fa }) => ({ actorId: fa.actorId })),
)

export const queries: Record<string, Statement> = {
  'filter-sort-limit': films
    .cols(f => [f.filmId, f.title, f.rentalRate])
    .where(f => [f.rating.in(['PG', 'G']), or(f.length.gt(170), f.title.like('Z%'))])
    .orderBy(f => [f.length.desc().nullsLast(), f.filmId])
    .limit(10)
    .offset(3),

  'distinct-on': sql
    .select(Rental)
    .distinctOn(r => r.customerId)
    .cols(r => [r.customerId, r.rentalId, r.rentalDate])
    .where(r => r.customerId.lte(20))
    .orderBy(r => [r.customerId, r.rentalDate.desc(), r.rentalId]),

  'five-way-join': sql
    .select({ c: Customer })
    .join({ a: Address }, ({ a, c }) => a.addressId.eq(c.addressId))
    .join({ ci: City }, ({ ci, a }) => ci.cityId.eq(a.cityId))
    .join({ co: Country }, ({ co, ci }) => co.countryId.eq(ci.countryId))
    .join({ s: Store }, ({ s, c }) => s.storeId.eq(c.storeId))
    .cols(({ c, ci, s }) => [
      c.customerId,
      fn.concatWs(' ', fn.initcap(c.firstName), fn.initcap(c.lastName)),
      ci.city,
      s.managerStaffId,
    ])
    .where(({ co }) => co.country.eq('Brazil'))
    .orderBy(({ c }) => c.customerId),

  'anti-join': sql
    .select({ f: Film })
    .leftJoin({ i: Inventory }, ({ f, i }) => i.filmId.eq(f.filmId))
    .cols(({ f, i }) => [f.filmId, i.inventoryId])
    .where(({ i }) => i.inventoryId.isNull())
    .orderBy(({ f }) => f.filmId),

  'self-join': sql
    .select({ a: Actor })
    .join({ b: Actor }, ({ a, b }) => [a.lastName.eq(b.lastName), a.actorId.lt(b.actorId)])
    .cols(({ a, b }) => [a.actorId, b.actorId])
    .orderBy(({ a, b }) => [a.actorId, b.actorId]),

  'full-join': sql
    .select({ a: namesWithJ(Actor) })
    .fullJoin({ c: namesWithJ(Customer) }, ({ a, c }) => a.name.eq(c.name))
    .cols(({ a, c }) => [a.name, c.name])
    .orderBy(({ a, c }) => [a.name, c.name]),

  'group-having': sql
    .select(Payment)
    .cols(p => [
      p.customerId,
      fn.count(),
      fn.sum(p.amount),
      fn.round(fn.avg(p.amount), 2),
      fn.max(p.paymentDate),
    ])
    .groupBy(p => p.customerId)
    .having(p => fn.sum(p.amount).gt(180))
    .orderBy(p => [fn.sum(p.amount).desc(), p.customerId]),

  'group-by-expression': sql
    .select(Payment)
    .cols(p => [
      fn.dateTrunc('month', p.paymentDate),
      fn.count(p.customerId).distinct(),
      fn.count().filter(p.amount.gt(5)),
    ])
    .groupBy(p => fn.dateTrunc('month', p.paymentDate))
    .orderBy(p => fn.dateTrunc('month', p.paymentDate)),

  rollup: films
    .groupByRollup(f => [f.rating, f.rentalDuration])
    .cols(f => [f.rating, f.rentalDuration, fn.grouping(f.rating, f.rentalDuration), fn.count()])
    .orderBy(f => [f.rating, f.rentalDuration]),

  'ordered-aggregates': films
    .cols(f => [
      f.rating,
      fn.stringAgg(f.title, ', ').orderBy(f.title),
      fn.arrayAgg(f.filmId).orderBy(f.filmId.desc()),
      fn.boolAnd(f.rentalRate.gt(1)),
      fn.percentileCont(0.5).withinGroup(f.length),
    ])
    .where(f => f.length.gt(183))
    .groupBy(f => f.rating)
    .orderBy(f => f.rating),

  'case-buckets': films
    .cols(f => [bucketOf(f.length), fn.count()])
    .groupBy(f => bucketOf(f.length))
    .orderBy(f => bucketOf(f.length)),

  'correlated-subqueries': sql
    .select(Customer)
    .cols(c => [
      c.customerId,
      sql
        .count(Rental)
        .where(r => r.customerId.eq(c.customerId))
        .scalar(),
    ])
    .where(c => [
      exists(sql.select(Rental).where(r => [r.customerId.eq(c.customerId), r.returnDate.isNull()])),
      c.customerId.notIn(
        sql
          .select(Payment)
          .cols(p => p.customerId)
          .where(p => p.amount.gt(10)),
      ),
    ])
    .orderBy(c => c.customerId),

  'same-table-subquery': films
    .cols(f => [f.filmId])
    .where(f => f.length.gte(sql.all(films.cols(g => g.length).where(g => g.rating.eq(f.rating)))))
    .orderBy(f => f.filmId),

  'top-per-group': sql
    .select(ranked)
    .where(r => r.place.lte(2))
    .orderBy(r => [r.rating, r.place]),

  'window-frames': sql
    .select(Payment)
    .cols(p => {
      const w: Window = { orderBy: [p.paymentDate, p.paymentId] }
      const recent = fn.sum(p.amount).over({ ...w, rows: [{ preceding: 2 }, 'current row'] })
      return [p.paymentId, recent, fn.lag(p.amount).over(w), fn.ntile(4).over(w)]
    })
    .where(p => p.customerId.eq(7))
    .orderBy(p => p.paymentId),

  'lateral-top-n': sql
    .select({ c: Customer })
    .leftJoinLateral(({ c }) => ({
      p: sql
        .select(Payment)
        .where(p => [p.customerId.eq(c.customerId), p.amount.gt(9)])
        .orderBy(p => [p.amount.desc(), p.paymentId])
        .limit(2),
    }))
    .cols(({ c, p }) => [c.customerId, p.paymentId, p.amount])
    .where(({ c }) => c.customerId.lte(12))
    .orderBy(({ c, p }) => [c.customerId, p.paymentId]),

  'series-fills-gaps': sql
    .select({ d: fn.generateSeries(day('2022-05-22'), day('2022-06-03'), '1 day') })
    .leftJoin({ r: Rental }, ({ d, r }) => [r.rentalDate.gte(d), r.rentalDate.lt(d.plus('1 day'))])
    .cols(({ d, r }) => [d, fn.count(r.rentalId)])
    .groupBy(({ d }) => d)
    .orderBy(({ d }) => d),

  'chained-ctes': sql
    .select({ s: spend })
    .crossJoin({ m: mean })
    .cols(({ s, m }) => [s.customerId, fn.round(s.total.dividedBy(m.total), 3)])
    .where(({ s, m }) => s.total.gt(m.total.times(1.7)))
    .orderBy(({ s }) => s.customerId),

  'recursive-co-stars': sql
    .select(near)
    .cols(n => [n.actorId, fn.min(n.steps)])
    .groupBy(n => n.actorId)
    .orderBy(n => n.actorId),

  'set-operations': sql
    .select(Actor)
    .cols(a => [a.firstName])
    .intersect(sql.select(Customer).cols(c => [c.firstName]))
    .unionAll(
      sql
        .select(Actor)
        .cols(a => [a.lastName])
        .orderBy(a => a.lastName)
        .limit(3),
    )
    .except(sql.select(Staff).cols(s => [s.firstName]))
    .orderBy(([name]) => name),

  'values-join': sql
    .select({ v: rates })
    .join({ f: Film }, ({ v, f }) => f.rentalRate.eq(v.rate))
    .cols(({ v }) => [v.label, fn.count()])
    .groupBy(({ v }) => v.label)
    .orderBy(({ v }) => v.label),

  arrays: films
    .cols(f => [
      f.filmId,
      f.specialFeatures.at(1),
      fn.cardinality(f.specialFeatures),
      f.specialFeatures.remove('Trailers'),
    ])
    .where(f => [
      f.specialFeatures.contains(['Trailers']),
      not(f.specialFeatures.overlaps(['Commentaries', 'Deleted Scenes'])),
      f.filmId.lt(100),
    ])
    .orderBy(f => f.filmId),

  'unnest-ordinality': sql
    .select({ f: Film })
    .crossJoinLateral(({ f }) => ({ u: fn.unnest(f.specialFeatures).withOrdinality() }))
    .cols(({ u }) => [u.value, u.ordinality, fn.count()])
    .groupBy(({ u }) => u)
    .orderBy(({ u }) => [u.value, u.ordinality]),

  jsonb: sql
    .select(documents)
    .cols(j => [
      j.getText('title'),
      j.getPathText(['features', 0]),
      j.delete('features'),
      fn.jsonbPathQueryFirst(j, '$.features[last]'),
    ])
    .where(j => [
      j.contains({ rating: 'NC-17' }),
      j.get('features').hasAnyKey(['Trailers']),
      j.getText('title').imatches('^a'),
    ])
    .orderBy(j => j.getText('title')),

  ranges: sql
    .select(Rental)
    .cols(r => [
      r.rentalId,
      fn.tstzrange(r.rentalDate, r.returnDate),
      fn.upper(fn.tstzrange(r.rentalDate, r.returnDate)),
    ])
    .where(r => [
      r.customerId.eq(5),
      fn
        .tstzrange(r.rentalDate, r.returnDate)
        .overlaps({ lower: day('2022-06-15'), upper: day('2022-06-20') }),
    ])
    .orderBy(r => r.rentalId),

  'full-text': films
    .cols(f => [
      f.filmId,
      fn.tsRank(f.fulltext, search),
      fn.tsHeadline('english', f.description, search),
    ])
    .where(f => f.fulltext.matches(search))
    .orderBy(f => f.filmId),

  dates: sql
    .select(Rental)
    .cols(r => [
      r.rentalId,
      r.returnDate.minus(r.rentalDate),
      fn.extract('isodow', r.rentalDate).cast(pg.int4),
      r.rentalDate.atTimeZone('Asia/Tokyo').cast(pg.date),
      fn.toChar(r.rentalDate, 'YYYY-MM'),
    ])
    .where(r => [r.customerId.eq(9), r.rentalDate.between(day('2022-07-01'), day('2022-07-31'))])
    .orderBy(r => r.rentalId),

  strings: films
    .cols(f => [
      fn
        .upper(fn.substr(f.title, 1, 3))
        .concat('-')
        .concat(fn.lpad(f.filmId.cast(pg.text), 4, '0')),
      fn.splitPart(f.title, ' ', 2),
      fn.regexpReplace(f.title, '[AEIOU]', '', 'g'),
      fn.coalesce(fn.nullif(f.length, 48), 0),
      fn.greatest(f.rentalRate, 2.5),
    ])
    .where(f => f.title.similarTo('(AB|AC)%'))
    .orderBy(f => [fn.substr(f.title, 1, 3), f.filmId]),

  'keyset-page': sql
    .select(Actor)
    .cols(a => [a.lastName, a.actorId])
    .where(a => sql.row(a.lastName, a.actorId).gt(['DAVIS', 101]))
    .orderBy(a => [a.lastName, a.actorId])
    .limit(5),

  'job-queue-lock': sql
    .select(Rental)
    .cols(r => [r.rentalId])
    .where(r => r.returnDate.isNull())
    .orderBy(r => r.rentalId)
    .limit(3)
    .forUpdate({ skipLocked: true }),

  'write-upsert': sql
    .insert(Category)
    .values([
      { categoryId: 1, name: 'Action' },
      { categoryId: 2, name: 'Cartoons' },
      { categoryId: 99, name: 'Noir' },
    ])
    .onConflict(c => c.categoryId)
    .doUpdate('name')
    .where((c, excluded) => c.name.ne(excluded.name))
    .returning(c => [c.categoryId, c.name]),

  'write-insert-select': sql
    .insert(FilmCategory)
    .fromSelect(
      films
        .cols(f => ({ categoryId: sql.value(1, pg.int4), filmId: f.filmId }))
        .where(f => f.filmId.lte(25))
        .orderBy(f => f.filmId),
    )
    .onConflict()
    .doNothing()
    .returning(c => [c.filmId]),

  'write-update-from': sql.select(changed).orderBy(c => c.id),

  'write-delete-using': sql
    .select(gone)
    .cols(g => [g.actorId, fn.count()])
    .groupBy(g => g.actorId)
    .orderBy(g => g.actorId),

  'write-merge': sql
    .merge({ c: Category })
    .using({ v: renames }, ({ c, v }) => c.categoryId.eq(v.id))
    .whenMatched()
    .update(({ v }) => ({ name: v.name }))
    .whenNotMatched()
    .insert(({ v }) => ({ categoryId: v.id, name: v.name })),
}
