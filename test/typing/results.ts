// The exact types of results. This file is compiled, never run.
import {
  and,
  column,
  type Database,
  exists,
  fn,
  type Insert,
  type KeysetPage,
  Model,
  opt,
  or,
  type Page,
  pg,
  type Query,
  type Range,
  type Row,
  type RowOf,
  type SelectQuery,
  type Source,
  sql,
  type Typed,
  type Update,
} from 'tusq'
import { Order, User } from '../support/shop.js'
import { same } from './same.js'

declare const db: Database
declare const u: User
declare function rowOf<Q>(query: Q): RowOf<Q>
declare function valueIn<E extends Typed>(expression: E): E['~type']['value'] | E['~null'][0]

type Data = { company: string; residents: { name: string }[] }
type OrderRow = { id: number; userId: number; total: string; placedAt: Date }
type UserRow = {
  id: number
  username: string
  email: string
  age: number
  city: string | null
  isActive: boolean
  role: 'admin' | 'member'
  tags: string[]
  data: Data | null
}

// Models

type UserId = number & { readonly brand: 'user' }

class Thing extends Model('thing') {
  id = column(pg.int8).identity({ always: true })
  owner = column(
    pg.int4.map(
      id => id as UserId,
      id => id,
    ),
  )
  price = column(pg.numeric).default(0)
  double = column(pg.numeric).generated(sql`price * 2`)
  scores = column(pg.array(pg.float8.nullable())).nullable()
  during = column(pg.tstzrange)
}

declare const thing: Row<Thing>
same<{
  id: bigint
  owner: UserId
  price: string
  double: string
  scores: (number | null)[] | null
  during: Range<Date>
}>()(thing)

declare const newOrder: Insert<Order>
same<{
  userId: number
  id?: number | undefined
  total?: string | number | bigint | undefined
  placedAt?: Date | undefined
}>()(newOrder)

declare const changeable: keyof Update<Thing>
same<'owner' | 'price' | 'scores' | 'during'>()(changeable)

// Selections

const users = sql.select(User)
same<UserRow>()(rowOf(users))
same<string | null>()(rowOf(users.cols(u => u.city)))
same<[number, string | null]>()(rowOf(users.cols(u => [u.id, u.city])))
same<{ a: { id: number; name: string } }>()(rowOf(users.cols(u => ({ a: u.card }))))
same<{ user: UserRow }>()(rowOf(users.cols(user => ({ user }))))
same<Date>()(rowOf(users.map(user => new Date(user.age))))
same<number>()(rowOf(sql.count(User).whereOpt(u => [opt(1, id => u.id.eq(id))])))

// Joins

const named = sql.select({ u: User })
const left = named.leftJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
const right = named.rightJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
const full = named.fullJoin({ o: Order }, ({ u, o }) => o.userId.eq(u.id))
same<{ u: UserRow; o: OrderRow }>()(rowOf(named.crossJoin({ o: Order })))
same<{ u: UserRow; o: OrderRow | null }>()(rowOf(left))
same<{ u: UserRow | null; o: OrderRow }>()(rowOf(right))
same<{ u: UserRow | null; o: OrderRow | null }>()(rowOf(full))
same<[number, number | null]>()(rowOf(left.cols(({ u, o }) => [u.id, o.id.plus(1)])))
same<boolean | null>()(rowOf(right.cols(({ u }) => u.isAdult())))
same<{ id: number | null; name: string | null }>()(rowOf(right.cols(({ u }) => u.card)))
same<OrderRow | null>()(rowOf(sql.select({ s: left }).cols(({ s }) => s.o)))

// Subqueries, set operations and grouping

const orders = sql.select(Order)
same<OrderRow[]>()(valueIn(orders.nested()))
same<OrderRow | null>()(valueIn(orders.nestedOne()))
same<number | null>()(valueIn(orders.cols(o => o.id).scalar()))
same<number>()(valueIn(sql.count(Order).scalar()))
same<boolean>()(valueIn(exists(orders)))
same<{ name: string | null }>()(
  rowOf(users.cols(u => ({ name: u.email })).union(users.cols(u => ({ name: u.city })))),
)
same<[number | null, number]>()(
  rowOf(users.groupByRollup(u => u.age).cols(u => [u.age, fn.count()])),
)
same<{ n: number; s: string | null }>()(
  rowOf(sql.select(sql.values({ n: pg.int4, s: pg.text.nullable() }, []))),
)
same<Page<OrderRow>>()(rowOf(orders.page({ limit: 1 })))
same<KeysetPage<OrderRow>>()(rowOf(orders.keyset({ limit: 1 })))

// Expressions

const big = u.age.cast(pg.int8)
same<boolean>()(valueIn(and(u.age.gt(1), u.city.isNull())))
same<boolean | null>()(valueIn(or(u.age.gt(1), u.city.eq('Oslo'))))
same<boolean | null>()(valueIn(u.email.eq(u.city)))
same<boolean>()(valueIn(u.city.isDistinctFrom(null)))
same<bigint>()(valueIn(u.age.plus(big)))
same<string>()(valueIn(big.times(u.age.cast(pg.numeric))))
same<number | null>()(valueIn(fn.sum(u.age)))
same<string | null>()(valueIn(fn.sum(big)))
same<string | null>()(valueIn(fn.avg(u.age)))
same<'admin' | 'member' | null>()(valueIn(fn.max(u.role)))
same<(string | null)[] | null>()(valueIn(fn.arrayAgg(u.city)))
same<string>()(valueIn(fn.coalesce(u.city, u.email)))
same<string | null>()(valueIn(fn.coalesce(u.city, u.city)))
same<string | null>()(valueIn(fn.upper(u.city)))
same<string>()(valueIn(fn.concat(u.city, u.age)))
same<number | null>()(valueIn(fn.lag(u.age).over()))
same<number>()(valueIn(fn.lag(u.age, 1, 0).over()))
same<string>()(valueIn(sql.case(pg.text).when(u.isActive, 'a').else(u.email)))
same<string | null>()(valueIn(sql.case(pg.text).when(u.isActive, u.city).else('b')))
same<string | null>()(valueIn(u.tags.at(1)))
same<Date>()(valueIn(fn.currentDate().plus('1 hour')))
same<string>()(valueIn(fn.now().minus(new Date())))

const data = sql.value({ company: '', residents: [] }, pg.jsonb<Data>())
same<string>()(valueIn(data.getText('company')))
same<string | null>()(valueIn(u.data.getText('company')))
same<{ name: string } | null>()(valueIn(data.get('residents').get(0)))
same<string | null>()(valueIn(data.getPath(['residents', 0, 'name'])))
same<{ name: string }[]>()(valueIn(data.getPath(['residents'])))
same<{ company: string }>()(valueIn(data.delete('residents')))
same<unknown>()(valueIn(sql.value({}, pg.jsonb()).get('any').get(3)))
same<{ id: number }>()(valueIn(fn.jsonbBuildObject({ id: big })))

const similarity = sql.function('similarity', [pg.text, pg.text], pg.float4)
same<number>()(valueIn(similarity(u.email, 'a')))
same<number | null>()(valueIn(similarity(u.city, 'a')))

// Writes, cached statements and the driver

const insert = sql.insert(Order).values({ userId: 1 })
same<OrderRow>()(rowOf(insert.returning()))
same<number>()(
  rowOf(
    insert
      .onConflict(o => o.id)
      .doUpdate('total')
      .returning(o => o.id),
  ),
)

const cached = sql.cache({ id: pg.int8, city: pg.text.optional() }, () => orders)
declare const args: Parameters<typeof cached>[0]
same<{ id: bigint | number; city?: string | undefined }>()(args)
same<OrderRow>()(rowOf(cached))
same<OrderRow[]>()(await db.all(cached({ id: 1 })))
same<OrderRow>()(await db.one(orders))
same<OrderRow | undefined>()(await db.maybeOne(orders))
same<OrderRow | undefined>()(await db.first(orders))
same<[number, OrderRow[], number[]]>()(await db.batch([insert, orders, sql.count(User)]))
same<{ n: number | null }[]>()(await db.all(sql`select 1`.rows({ n: pg.int4.nullable() })))
same<string>()(await db.transaction(async () => `${await db.exec(insert)}`))
for await (const row of db.stream(orders)) same<OrderRow>()(row)

// JavaScript's own conditions around expressions, and expressions that come out of a promise.
declare const flag: boolean
declare const maybe: User['isActive'] | undefined

sql.select(User).whereOpt(u => [maybe && u.isActive.eq(maybe), flag ? u.isActive : u.isAdult()])

async function later<Value>(value: Value): Promise<Value> {
  return value
}

async function adult(user: User) {
  return user.isAdult()
}

export async function awaited(): Promise<void> {
  const condition = await adult(u)
  const [city, total] = await Promise.all([later(u.city), later(fn.count())])
  const count = await later(fn.count())
  same<[boolean, string | null, number, number]>()(
    rowOf(
      sql
        .select(User)
        .where(() => condition)
        .cols(() => [condition, city.concat('!'), total.over(), count.distinct()]),
    ),
  )
}

// Helpers that are generic in a query keep their exact types.
export function idsOf<P>(query: SelectQuery<User, P>): Query<number> {
  return query.cols(user => user.id)
}

export function countOf<S, P>(query: SelectQuery<S, P>): Query<number> {
  return query.cols(() => fn.count())
}

export function allOf<View>(source: Source<View>): SelectQuery<View> {
  return sql.select(source)
}

// Numbers that are mixed have the type that PostgreSQL gives them.
same<[string, number, number, bigint, string, number, string | null, 'admin' | 'member']>()(
  rowOf(
    sql
      .select(User)
      .cols(u => [
        u.age.dividedBy('2.0'),
        u.age.dividedBy(2),
        fn.greatest(u.age, 18),
        fn.coalesce(u.age, u.age.cast(pg.int8), fn.count()),
        fn.least(u.age, '0.5'),
        fn.least(u.age.cast(pg.numeric), fn.random()),
        sql.case(pg.int4).when(u.isActive, 1).when(u.isAdult(), fn.avg(u.age)).end(),
        fn.coalesce(u.role.nullable(), 'member'),
      ]),
  ),
)
