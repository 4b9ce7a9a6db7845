// Queries, and the helpers that a user writes with the exported types.
import {
  type CachedStatement,
  type Condition,
  type Conditions,
  type DeleteQuery,
  fn,
  type Insert,
  type InsertQuery,
  type KeysetOptions,
  type KeysetPage,
  type ModelClass,
  type Ordering,
  type Page,
  type Pg,
  pg,
  type Query,
  type Raw,
  type Rendered,
  type Row,
  type RowOf,
  type Runner,
  type SelectQuery,
  type Source,
  type SqlType,
  type Statement,
  sql,
  type Table,
  type Typed,
  type TypeInfo,
  type Update,
  type UpdateQuery,
  type Window,
} from 'tusq'
import type { NumberExpr, TextExpr } from 'tusq/inferred'
import { is } from './expect.js'
import { Player, Team } from './models.js'

export const players = sql.select(Player).orderBy(p => p.id)
export const names = players.cols(p => p.name)
export const byName = sql.cache({ name: pg.text }, p => players.where(row => row.name.eq(p.name)))

const scorers = <P>(query: SelectQuery<Player, P>) => query.where((p): Condition => p.hasScored())
const total = <M extends Table>(model: ModelClass<M>): Query<number> => sql.count<ModelClass>(model)
const constant = <T extends TypeInfo>(value: T['input'], type: SqlType<T>) => sql.value(value, type)
const bestFirst = (p: Player): Ordering => p.goals.desc().nullsLast()
const named = (p: Player, name: string): Conditions => [p.name.eq(name)]
const textOf = (statement: Statement): Rendered => statement.render()

/** As a declaration file that was emitted for a library names them. */
const size = (text: TextExpr<Pg['text'], never>): NumberExpr<Pg['int4'], never> => fn.length(text)

async function write(db: Runner): Promise<void> {
  const squad: Insert<Player>[] = [
    { teamId: 1, name: 'Ada', goals: 3 },
    { teamId: 1, name: 'Bo', role: 'keeper' },
    { teamId: 1, name: 'Cy' },
  ]
  const change: Update<Player> = { goals: 1 }
  const insert: InsertQuery<Player> = sql.insert(Player).values(squad)
  const update: UpdateQuery<Player> = sql
    .update(Player)
    .set(change)
    .where(p => named(p, 'Cy'))
  const remove: DeleteQuery<Player> = sql.delete(Player).where(p => named(p, 'Cy'))
  const teams = sql.insert(Team).values([
    { id: 1, name: 'Owls' },
    { id: 2, name: 'Bats' },
  ])

  is<[number[], number]>([[1, 2], 3])(await db.batch([teams.returning(t => t.id), insert]))
  is<number>(1)(await db.exec(update))
  is<(number | null)[]>([1])(await db.all(remove.returning(p => p.goals)))
  is<number>(0)(await db.exec(teams.onConflict().doNothing()))
}

export async function useQueries(db: Runner): Promise<void> {
  await write(db)

  const ada: Row<Player> = { id: 1, teamId: 1, name: 'Ada', role: 'striker', goals: 3 }
  const cached: CachedStatement<{ name: string }, { readonly row: Row<Player> }> = byName
  is<Row<Player>>(ada)(await db.one(cached({ name: 'Ada' })))
  is<RowOf<typeof names> | undefined>('Ada')(await db.first(names))
  is<string | undefined>(undefined)(await db.maybeOne(names.where(p => named(p, 'Di'))))
  is<number>(2)(await db.one(total(Player)))
  is<{ name: string; role: 'keeper' | 'striker' }[]>([{ name: 'ADA', role: 'striker' }])(
    await db.all(scorers(players.cols(p => p.card))),
  )

  const ranks = players.cols(p => {
    const window: Window = { orderBy: bestFirst(p) }
    return { rank: fn.rank().over(window), size: size(p.name), big: constant(1n, pg.int8) }
  })
  is<{ rank: number; size: number; big: bigint }>({ rank: 2, size: 2, big: 1n })(
    await db.one(ranks.offset(1)),
  )

  const joined = sql
    .select({ t: Team })
    .leftJoin({ p: Player }, ({ t, p }) => p.teamId.eq(t.id))
    .orderBy(({ p }) => p.id)
  is<(string | null)[]>(['Ada', 'Bo', null])(await db.all(joined.cols(({ p }) => p.name)))

  const squads = sql
    .select(Team)
    .orderBy(t => t.id)
    .cols(t => names.where(p => p.teamId.eq(t.id)).nested())
  is<string[][]>([['Ada', 'Bo'], []])(await db.all(squads))
  is<Page<string>>({ rows: ['Bo'], total: 2 })(await db.one(names.page({ limit: 1, offset: 1 })))
  is<string[]>(['Ada', 'Bo'])(JSON.parse(await db.one(names.json())) as string[])

  const second: KeysetOptions = { limit: 1, after: (await db.one(names.keyset({ limit: 1 }))).next }
  is<KeysetPage<string>>({ rows: ['Bo'], next: null })(await db.one(names.keyset(second)))

  const source: Source = sql.with('named', names)
  const now: Typed = fn.now()
  const raw: Raw = sql`select ${now} is not null, ${1}::int`
  is<{ ok: boolean; n: number }>({ ok: true, n: 1 })(
    await db.one(raw.rows({ ok: pg.bool, n: pg.int4 })),
  )
  is<unknown[]>([1])(textOf(names.with(source).limit(1)).params)
}
