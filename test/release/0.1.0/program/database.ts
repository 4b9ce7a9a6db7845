// Transactions, bulk work, channels and errors.
import assert from 'node:assert/strict'
import {
  BuildError,
  type Channel,
  CommitUnknownError,
  ConnectionError,
  type CopyOptions,
  type Database,
  DecodeError,
  EncodeError,
  type ErrorKind,
  type ExecManyOptions,
  type ExplainOptions,
  type JsonPlan,
  type ListenOptions,
  type Pg,
  pg,
  QueryError,
  RowCountError,
  type RunOptions,
  type StreamOptions,
  type Subscription,
  sql,
  type Transaction,
  TransactionError,
  type TransactionOptions,
  TusqError,
} from 'tusq'
import { failure, is } from './expect.js'
import { Player, Team } from './models.js'
import { names } from './queries.js'

const teamCount = sql.count(Team)
const addTeam = sql.cache({ id: pg.int4, name: pg.text }, p => sql.insert(Team).values(p))

async function useTransactions(db: Database): Promise<void> {
  const { user } = await db.one(sql`select current_user::text`.rows({ user: pg.text }))
  const options: TransactionOptions = {
    isolation: 'serializable',
    readOnly: true,
    deferrable: true,
    retries: 1,
    role: user,
    settings: { 'app.tenant': '7' },
    prepareAs: undefined,
  }
  const tenant = sql`select current_setting('app.tenant')`.rows({ id: pg.text })
  is<{ id: string }>({ id: '7' })(
    await db.transaction((tx: Transaction) => tx.one(tenant), options),
  )

  const undone = () =>
    db.transaction(async tx => {
      await db.exec(addTeam({ id: 3, name: 'Elks' }))
      await failure(QueryError, () => tx.transaction(inner => inner.exec(sql`select 1 / 0`)))
      assert.equal(await tx.one(teamCount), 3)
      assert.deepEqual(
        [db.transactionStatus, db.outside(() => db.transactionStatus)],
        ['active', 'idle'],
      )
      throw new RangeError('Undo it')
    })
  await failure(RangeError, undone)
  assert.equal(await db.one(teamCount), 2)

  const ended = await db.transaction(tx => tx)
  await failure(TransactionError, () => ended.one(teamCount))
  await failure(QueryError, () => db.commitPrepared('absent'))
  await failure(QueryError, () => db.rollbackPrepared('absent'))
}

async function useBulk(db: Database): Promise<void> {
  const stop = db.canCancel ? { signal: new AbortController().signal, timeout: 60_000 } : {}
  const run: RunOptions = { ...stop, prepare: false, primary: true }

  const copy: CopyOptions = { ...stop, schema: 'public' }
  is<number>(1)(await db.copyIn(Team, [{ id: 4, name: 'Foxes' }], copy))

  const commits: number[] = []
  const many: ExecManyOptions = { ...run, commitEvery: 2, onCommit: count => commits.push(count) }
  const teams = [5, 6, 7].map(id => ({ id, name: `Team ${id}` }))
  is<number>(3)(await db.execMany(addTeam, teams, many))
  assert.deepEqual(commits, [2, 3])

  const streamed: string[] = []
  const stream: StreamOptions = { ...run, batchSize: 1 }
  for await (const name of db.stream(names, stream)) streamed.push(name)
  assert.deepEqual(streamed, await db.all(names, run))

  const explain: ExplainOptions<'text'> = { ...run, analyze: true, buffers: true, verbose: true }
  assert.match(await db.explain(names, explain), /actual time/)
  const plan: JsonPlan = await db.explain(teamCount, { format: 'json' })
  assert.equal(plan.Plan['Node Type'], 'Aggregate')
  assert.equal((await db.serverParameters()).client_encoding, 'UTF8')
}

async function useChannels(db: Database): Promise<void> {
  const goals: Channel<Pg['int4']> = sql.channel('goals', pg.int4)
  const options: ListenOptions = { onGap: () => assert.fail('A gap'), onError: assert.ifError }
  let hear = (_: number) => {}
  const heard = new Promise<number>(resolve => {
    hear = resolve
  })
  const subscription: Subscription = await db.listen(goals, hear, options)
  await db.notify(goals, 4)
  assert.equal(await heard, 4)
  await subscription.close()
}

async function useErrors(db: Database): Promise<void> {
  const taken = await failure(QueryError, () => db.exec(addTeam({ id: 9, name: 'Owls' })))
  const kind: ErrorKind = 'unique_violation'
  assert.deepEqual(
    [taken.kind, taken.code, taken.constraint, taken.table, taken.params],
    [kind, '23505', 'team_name_key', 'team', [9, 'Owls']],
  )
  assert.equal((await failure(RowCountError, () => db.one(names))).count, 2)
  assert.equal((await failure(EncodeError, () => names.where(p => p.id.eq(1.5)))).value, 1.5)
  await failure(DecodeError, () => db.one(sql`select null`.rows({ text: pg.text })))
  // @ts-expect-error: it has no filter
  await failure(BuildError, () => db.exec(sql.delete(Player)))
  assert.ok(new CommitUnknownError('Lost') instanceof TransactionError)
  assert.ok(new ConnectionError('Lost', 'ECONNRESET') instanceof TusqError)
}

export async function useDatabase(db: Database): Promise<void> {
  for (const use of [useTransactions, useBulk, useChannels, useErrors]) await use(db)
}
